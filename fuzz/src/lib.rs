//! What each fuzz target does with its bytes. docs/testing.md says how to run them.

use luca2c::{Backend, Language, Source, WordSize, compile};

/// A text is refused with an error, or goes through every back end. With debug assertions, which cargo-fuzz
/// turns on, the IR is checked after each pass.
pub fn read(bytes: &[u8], language: Language) {
    let Ok(source) = Source::new("fuzz", bytes) else {
        return;
    };
    let word = match bytes.len() % 2 {
        0 => WordSize::Bits64,
        _ => WordSize::Bits32,
    };
    let program = match compile(&source, language, word) {
        Ok(program) => program,
        Err(errors) => return assert!(errors.render(&source, false).contains("error: ")),
    };
    program.warnings().render(&source, false);
    program.to_c(Backend::Threaded);
    program.to_c(Backend::Bytecode);
    program.to_icode();
    program.to_ewvm();
    let printed = Source::new("printed", program.to_lvm()).unwrap();
    assert!(compile(&printed, Language::Lvm, word).is_ok());
}
