//! Files whose expected result is a snapshot: diagnostics, generated C, and the IR before and after each pass.

use std::fs;
use std::path::Path;
use std::path::PathBuf;

use libtest_mimic::Trial;
use luca2c::Language;

use crate::support::transcript::{INPUT_PROMPT, PROMPT, converse};
use crate::support::{Folder, LUCA_FMT, LUCA2C, file_name, files_in, project, snapshot};
use crate::trial;

pub fn diagnostics() -> Vec<Trial> {
    let languages = files_in(&project("tests/diagnostics"));
    let paths = languages.iter().flat_map(|language| files_in(language));
    paths
        .map(|path| {
            trial(format!("diagnostics::{}", file_name(&path)), move || {
                check_diagnostics(&path)
            })
        })
        .collect()
}

fn check_diagnostics(path: &Path) {
    let name = file_name(path);
    let text = fs::read_to_string(path).unwrap();
    let ran = Folder::with(name, &text).run(LUCA2C, &["--check", name]);
    assert_eq!(ran.status, i32::from(ran.stderr.contains("error: ")));
    let title = format!("diagnostics_of_{}", name.replace('.', "_"));
    snapshot("tests/cases/snapshots", &title, &text, &ran.stderr);
}

/// It leaves a small program alone, so tests/suite/optimiser/huge.rs shows it with lower thresholds.
const ONLY_FOR_HUGE_PROCEDURES: &str = "split";

/// Every stage must have its folder in tests/ir.
pub fn ir_stages() -> Vec<Trial> {
    let mut trials = Vec::new();
    for stage in luca2c::tools::ir_stages() {
        if stage == ONLY_FOR_HUGE_PROCEDURES {
            continue;
        }
        let folder = project("tests/ir").join(stage);
        assert!(folder.is_dir(), "the stage `{stage}` has no tests");
        for path in files_in(&folder) {
            if Language::from_path(&path).is_some() {
                let name = format!("ir::{stage}::{}", file_name(&path));
                trials.push(trial(name, move || check_stage(stage, &path)));
            }
        }
    }
    trials
}

fn check_stage(stage: &str, path: &Path) {
    let name = file_name(path);
    let text = fs::read_to_string(path).unwrap();
    let shown = Folder::with(name, &text)
        .run(LUCA2C, &[name, "--emit", "ir", "--explain", stage])
        .ok();
    let stem = path.file_stem().unwrap().to_str().unwrap();
    snapshot(&format!("tests/ir/{stage}"), stem, &text, &shown);
}

/// Each program in tests/c, beside its C.
pub fn generated_c() -> Vec<Trial> {
    let mut trials = Vec::new();
    for path in files_in(&project("tests/c")) {
        if Language::from_path(&path).is_none() {
            continue;
        }
        for level in ["-O0", "-O2"] {
            let path = path.clone();
            trials.push(trial(
                format!("c::{}::{level}", file_name(&path)),
                move || check_c(&path, level),
            ));
        }
    }
    trials
}

fn check_c(path: &Path, level: &str) {
    let name = file_name(path);
    let text = fs::read_to_string(path).unwrap();
    let c = Folder::with(name, &text)
        .run(
            LUCA2C,
            &[name, "--emit", "c", "--runtime", "separate", level],
        )
        .ok();
    let stem = path.file_stem().unwrap().to_str().unwrap();
    snapshot("tests/c", &format!("{stem}{level}"), &text, &c);
}

/// `@do` gives a command, and `@in` a line of input that it will ask for.
pub fn debugger() -> Vec<Trial> {
    let paths = files_in(&project("tests/debug"));
    let programs = paths
        .into_iter()
        .filter(|path| path.extension().is_some_and(|it| it != "snap"));
    let converse_about = |path: PathBuf| {
        let name = file_name(&path).to_owned();
        trial(format!("debug::{name}"), move || {
            let text = fs::read_to_string(&path).unwrap();
            let typed = text
                .lines()
                .filter_map(|line| match line.split_once("@do ") {
                    Some((_, command)) => Some(format!("{PROMPT}{command}")),
                    None => Some(format!("{INPUT_PROMPT}{}", line.split_once("@in ")?.1)),
                });
            let transcript = converse(
                &Folder::with(&name, &text),
                &["--debug", &name],
                &Vec::from_iter(typed),
            );
            snapshot(
                "tests/debug",
                name.split('.').next().unwrap(),
                &name,
                &transcript,
            );
        })
    };
    programs.map(converse_about).collect()
}

/// Each program in tests/format, beside its layout.
pub fn formatter() -> Vec<Trial> {
    let paths = files_in(&project("tests/format")).into_iter();
    let lay_out = |path: PathBuf| {
        let name = file_name(&path).to_owned();
        trial(format!("format::{name}"), move || {
            let text = fs::read_to_string(&path).unwrap();
            let folder = Folder::with(&name, &text);
            folder.run(LUCA_FMT, &[&name]).ok();
            folder.run(LUCA_FMT, &["--check", &name]).ok();
            snapshot(
                "tests/format",
                name.split('.').next().unwrap(),
                &text,
                &folder.read(&name),
            );
        })
    };
    paths
        .filter(|path| Language::from_path(path).is_some())
        .map(lay_out)
        .collect()
}
