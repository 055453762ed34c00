//! Writes `steps.rs`, an array that holds the folder, the name and the text of each program in examples/steps.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

const FOLDER: &str = "examples/steps";

pub fn list() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={FOLDER}");
    let mut rows = Vec::new();
    for set in fs::read_dir(FOLDER)? {
        let set = set?;
        // A file manager or an editor may have left files of its own here.
        if !set.path().is_dir() {
            continue;
        }
        for file in fs::read_dir(set.path())? {
            let file = file?;
            let (set, name) = (set.file_name(), file.file_name());
            let (set, name) = (set.to_string_lossy(), name.to_string_lossy());
            if !name.starts_with('.') && (name.ends_with(".luc") || name.ends_with(".lvm")) {
                let text = fs::read_to_string(file.path())?;
                rows.push(format!("({set:?}, {name:?}, {text:?}),\n"));
            }
        }
    }
    rows.sort();
    let output = Path::new(&env::var("OUT_DIR")?).join("steps.rs");
    Ok(fs::write(output, format!("[\n{}]", rows.concat()))?)
}
