//! Where the tests come from: the sets that are inside the tool, or a grader's own folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;
use encoding_rs::UTF_8;
use luca2c::Language;

use crate::shared::{self, Failure, Outcome, Reporting};
use crate::test::{self, Program, Role, Test};
use crate::{judge, text};

/// The folder, the name and the text of each file in examples/steps, sorted by name.
const FILES: &[(&str, &str, &str)] = &include!(concat!(env!("OUT_DIR"), "/steps.rs"));

/// They are run in this order.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Set {
    /// INTEGERs, REALs, branches and arrays
    Basics,
    /// Procedures, records, characters, strings and READ
    Procedures,
    /// Pointers and garbage
    Collector,
    /// Classes, with no need of a collector
    Objects,
    /// For compilers: programs to refuse
    Errors,
}

impl Set {
    /// The number that puts a file in its place is no part of its name, which so stays the same as tests are added.
    fn programs(self) -> impl Iterator<Item = Program> {
        let value = self.to_possible_value().unwrap_or_default();
        FILES.iter().filter_map(move |&(set, file, text)| {
            let (_, name) = file.split_once('-')?;
            let (name, _) = name.rsplit_once('.')?;
            let language = Language::from_path(Path::new(file))?;
            (set == value.get_name()).then(|| Program {
                set: set.to_owned(),
                name: format!("{set}/{name}"),
                language,
                text: text.to_owned(),
            })
        })
    }
}

pub fn all_programs() -> impl Iterator<Item = Program> {
    Set::value_variants().iter().flat_map(|set| set.programs())
}

/// To choose none is to choose all.
pub fn built_in(chosen: &[Set], role: Role, reporting: &Reporting) -> Outcome<Vec<Test>> {
    let mut tests = Vec::new();
    for set in Set::value_variants() {
        if chosen.is_empty() || chosen.contains(set) {
            for program in set.programs() {
                tests.extend(Test::new(program, role, reporting)?);
            }
        }
    }
    Ok(tests)
}

/// The programs in the folder are one set, and those in each folder inside it another.
pub fn from_folder(
    folder: &Path,
    role: Role,
    seconds: Duration,
    reporting: &Reporting,
) -> Outcome<Vec<Test>> {
    let mut sets = vec![folder.to_owned()];
    sets.extend(entries(folder)?.into_iter().filter(|path| path.is_dir()));
    let mut tests = Vec::new();
    for set in &sets {
        for path in entries(set)?.iter().filter(|path| path.is_file()) {
            if let Some(language) = Language::from_path(path) {
                tests.extend(Test::new(read(set, path, language)?, role, reporting)?);
            }
        }
    }
    if tests.is_empty() {
        let message = format!("`{}` has no program to run", folder.display());
        return Err(Failure::new(message).help("a test is a `.luc` file"));
    }
    for test in &tests {
        if let Some(doubt) = doubt_about(test, seconds, reporting)? {
            reporting.warn_of(doubt)?;
        }
    }
    Ok(tests)
}

/// They are sorted, and the hidden ones are left out.
pub fn entries(folder: &Path) -> Outcome<Vec<PathBuf>> {
    let listed = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries =
        listed.map_err(|error| Failure::io(format_args!("read `{}`", folder.display()), &error))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths = Vec::from_iter(entries.iter().map(|entry| entry.path()));
    paths.sort();
    Ok(paths)
}

fn read(set: &Path, path: &Path, language: Language) -> Outcome<Program> {
    let bytes = shared::read_bytes(path)?;
    let (decoded, _, _) = UTF_8.decode(&bytes);
    Ok(Program {
        set: text::name_of(set),
        name: text::harmless(&path.to_string_lossy()),
        language,
        text: decoded.replace("\r\n", "\n").replace('\r', "\n"),
    })
}

/// A slip in a test would cost a whole class that mark, so each is first tried on this project's own tools.
fn doubt_about(test: &Test, seconds: Duration, reporting: &Reporting) -> Outcome<Option<Failure>> {
    let Test { program, marks, .. } = test;
    let reason = if marks.refused_line.is_some() {
        test::is_correct_luca(&program.text).then(|| "it accepts the program".to_owned())
    } else {
        let lvm = program.to_lvm(&program.text, reporting)?;
        let verdict = judge::lvm(lvm.as_bytes(), marks, seconds);
        verdict.err().map(|complaint| complaint.reason)
    };
    Ok(reason.map(|reason| {
        let name = &program.name;
        Failure::new(format_args!("lucax itself fails `{name}`: {reason}"))
            .help("check the marks in its comments")
    }))
}
