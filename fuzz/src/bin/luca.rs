#![no_main]

use luca2c::Language;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| luca2c_fuzz::read(bytes, Language::Luca));
