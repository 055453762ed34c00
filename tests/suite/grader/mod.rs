//! `luca-grade`: its sets, the slips that they catch, and how it copes with a stranger's program.

mod classes;
mod reports;
mod sets;
mod slips;
mod strangers;

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::{Folder, LUCA_GRADE, Ran};

/// A folder whose `tests` holds those of the grader's own programs.
fn with_programs(names: &[&str]) -> Folder {
    let folder = Folder::with("unused", "");
    for (index, name) in names.iter().enumerate() {
        let text = folder.run(LUCA_GRADE, &["show", name]).ok();
        let extension = if text.starts_with(';') { "lvm" } else { "luc" };
        folder.write(&format!("tests/{index}.{extension}"), text);
    }
    folder
}

fn write_script(folder: &Folder, name: &str, body: &str) {
    folder.write(name, format!("#!/bin/sh\n{body}\n"));
    fs::set_permissions(folder.path(name), fs::Permissions::from_mode(0o755)).unwrap();
}

#[track_caller]
fn assert_says(ran: &Ran, status: i32, parts: &[&str]) {
    for part in parts {
        assert!(ran.stdout.contains(part), "no {part:?} in {ran:#?}");
    }
    assert_eq!(ran.status, status, "{ran:#?}");
}

#[track_caller]
fn assert_full_marks(ran: &Ran) {
    let score = ran
        .stdout
        .lines()
        .last()
        .and_then(|last| last.strip_prefix("Score: "));
    let numbers = score.and_then(|score| score.split_once(" of "));
    assert!(
        numbers.is_some_and(|(got, most)| got == most),
        "{}{}",
        ran.stdout,
        ran.stderr
    );
    assert_eq!((ran.status, &*ran.stderr), (0, ""));
}
