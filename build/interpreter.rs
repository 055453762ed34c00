//! Compiles the interpreter that `lucax` links in.

use std::error::Error;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use crate::exact;

pub fn compile() -> Result<(), Box<dyn Error>> {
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
    let mut build = cc::Build::new();
    build
        .define("LUCA_PAIRS", None)
        .debug(false)
        .opt_level(2)
        .force_frame_pointer(false);

    // `cc` would put CFLAGS last, so the commands are run here, where no flag can change a result.
    let compiler = build.try_get_compiler()?;
    let usual = compiler.to_command();
    let flags = exact::without_inexact_flags(usual.get_args().map(ToOwned::to_owned));
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    fs::create_dir_all(folder.join("c_runtime"))?;
    for file in files {
        let object = folder.join(&file).with_extension("o");
        let mut command = Command::new(usual.get_program());
        command
            .args(&flags)
            .args(exact::REQUIRED_FLAGS)
            .arg("-c")
            .arg(&file)
            .arg("-o")
            .arg(&object);
        if !command.status()?.success() {
            return Err(format!("{command:?} failed").into());
        }
        build.object(object);
    }
    build.try_compile("luca_interpreter")?;
    Ok(())
}
