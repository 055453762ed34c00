//! Compiles the interpreter that `lucax` links in, and makes the Rust side of its instructions.

#[path = "build/opcodes.rs"]
mod opcodes;

use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=c_runtime");
    println!("cargo::rustc-env=LUCA2C_TARGET={}", env::var("TARGET")?);
    compile_interpreter()?;
    let rust = opcodes::to_rust(&fs::read_to_string("c_runtime/opcodes.h")?)?;
    fs::write(Path::new(&env::var("OUT_DIR")?).join("opcodes.rs"), rust)?;
    Ok(())
}

fn compile_interpreter() -> Result<(), Box<dyn Error>> {
    let mut files = Vec::new();
    for entry in fs::read_dir("c_runtime")? {
        let path = entry?.path();
        // Only compiled programs have a stack of their own.
        if path.extension().is_some_and(|extension| extension == "c") && !path.ends_with("stack.c")
        {
            files.push(path);
        }
    }
    files.sort();
    cc::Build::new()
        .files(files)
        .define("LUCA_WORD_BITS", "64")
        .define("LUCA_PAIRS", None)
        .debug(false)
        .opt_level(2)
        .force_frame_pointer(false)
        .flag("-ffp-contract=off")
        .try_compile("luca_interpreter")?;
    Ok(())
}
