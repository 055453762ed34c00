//! Compiles the interpreter that `lucax` links in, and makes the Rust side of its opcodes from the C side.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

/// The runtime without `stack`, which only compiled programs use.
const INTERPRETER: [&str; 11] = [
    "base",
    "checks",
    "collector",
    "dynamic",
    "format",
    "heap",
    "input",
    "interpreter",
    "objects",
    "os",
    "output",
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=c_runtime");
    println!("cargo::rustc-env=LUCA2C_TARGET={}", env::var("TARGET")?);
    cc::Build::new()
        .files(INTERPRETER.map(|part| format!("c_runtime/{part}.c")))
        .define("LUCA_WORD_BITS", "64")
        .define("LUCA_PAIRS", None)
        .debug(false)
        .opt_level(2)
        .force_frame_pointer(false)
        .flag("-ffp-contract=off")
        .try_compile("luca_interpreter")?;
    let opcodes = opcode_enum(&fs::read_to_string("c_runtime/interpreter.h")?);
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("opcodes.rs"),
        opcodes,
    )?)
}

fn opcode_enum(header: &str) -> String {
    let (mut variants, mut descriptions) = (String::new(), String::new());
    for (name, rest) in header
        .lines()
        .filter_map(|line| line.trim().strip_prefix("X(")?.split_once(", "))
    {
        let camel_case: String = name
            .split('_')
            .map(|word| word[..1].to_owned() + &word[1..].to_lowercase())
            .collect();
        variants += &format!("{camel_case},\n");
        descriptions += &format!(
            "({name:?}, {:?}),\n",
            rest.split('"').nth(1).unwrap_or_default()
        );
    }
    format!(
        "#[derive(Clone, Copy, Debug, PartialEq, Eq)]\n#[repr(u32)]\npub enum Opcode {{\n{variants}}}\n\
         const DESCRIPTIONS: &[(&str, &str)] = &[\n{descriptions}];\n"
    )
}
