//! Compiles the interpreter that `lucax` links in, and makes the Rust side of its instructions. Also lists the
//! programs that go into `luca-grade`.

#[cfg(feature = "c-interpreter")]
#[path = "build/exact.rs"]
mod exact;
#[cfg(feature = "c-interpreter")]
#[path = "build/interpreter.rs"]
mod interpreter;
#[path = "build/opcodes.rs"]
mod opcodes;
#[cfg(feature = "tools")]
#[path = "build/steps.rs"]
mod steps;

use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=c_runtime");
    println!("cargo::rustc-env=LUCA2C_TARGET={}", env::var("TARGET")?);
    println!("cargo::rustc-check-cfg=cfg(c_interpreter)");
    // The interpreter needs GNU C's labels as values. With MSVC, lucax runs on the stepper.
    #[cfg(feature = "c-interpreter")]
    if env::var("CARGO_CFG_TARGET_ENV")? != "msvc" {
        interpreter::compile()?;
        println!("cargo::rustc-cfg=c_interpreter");
    }
    #[cfg(feature = "tools")]
    steps::list()?;
    let rust = opcodes::to_rust(&fs::read_to_string("c_runtime/opcodes.h")?)?;
    fs::write(Path::new(&env::var("OUT_DIR")?).join("opcodes.rs"), rust)?;
    Ok(())
}
