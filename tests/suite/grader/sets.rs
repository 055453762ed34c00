//! The programs in examples/steps ask only for what their set promises, and a correct submission passes them all.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use luca2c::{Language, Program, Settings, Source, Status, WordSize};

use super::assert_full_marks;
use crate::student_interpreters::{FIRST_HANDOUT, mnemonics};
use crate::support::{Folder, LUCA_GRADE, file_name, files_in, project};

/// What section 4 of the first handout asks for.
const BASICS: &str = "info begin end iload rload istore rstore iadd isub imul idiv imod iuminus \
    radd rsub rmul rdiv ruminus trunc float ieq ine ilt ile igt ige req rne rlt rle rgt rge \
    jmp indexof ipush rpush apush iwrite rwrite writeln";
const POINTERS: &str = "tpush new aload astore aeq ane refof pushnull gc";
const OBJECTS: &str =
    "tpush new aload astore aeq ane call adup pop ofieldof isa narrow pushnil icall";

/// The name and the text of each program.
fn programs_in(set: &str) -> impl Iterator<Item = (String, String)> {
    let paths = files_in(&project("examples/steps").join(set)).into_iter();
    paths.map(|path| {
        (
            file_name(&path).to_owned(),
            fs::read_to_string(path).unwrap(),
        )
    })
}

/// Gives `None` if the program is refused.
fn compiled<T>(name: &str, text: &str, inspect: impl FnOnce(Program<'_>) -> T) -> Option<T> {
    let source = Source::new(name, text).unwrap();
    let language = Language::from_path(Path::new(name)).unwrap();
    luca2c::compile(&source, language, WordSize::default())
        .ok()
        .map(inspect)
}

#[test]
fn each_step_adds_the_instructions_that_it_names_and_keeps_to_its_set() {
    let mut known = BTreeSet::new();
    for (set, lists) in [
        ("basics", [BASICS, ""]),
        ("procedures", [FIRST_HANDOUT, ""]),
        ("collector", [FIRST_HANDOUT, POINTERS]),
        ("objects", [BASICS, OBJECTS]),
    ] {
        let allowed = BTreeSet::from_iter(lists.iter().flat_map(|list| list.split_whitespace()));
        for (name, text) in programs_in(set) {
            let lvm = compiled(&name, &text, |program| {
                assert!(program.warnings().is_empty(), "{name}");
                program.to_lvm()
            })
            .unwrap();
            let used = mnemonics(&lvm);
            assert!(used.is_subset(&allowed), "{name}: {used:?}");

            let added = used.into_iter().filter(|&new| known.insert(new.to_owned()));
            let list = text.lines().next().unwrap().strip_prefix("$ Adds ");
            let named = list
                .into_iter()
                .flat_map(|list| list.trim_end_matches('.').split(", "));
            assert_eq!(
                BTreeSet::from_iter(added),
                BTreeSet::from_iter(named),
                "{name}"
            );
        }
        assert!(
            allowed.iter().all(|&mnemonic| known.contains(mnemonic)),
            "{set}"
        );
    }
}

/// So even an interpreter that is written in Python has time to spare.
#[test]
fn no_step_runs_a_million_instructions() {
    let sets = ["basics", "procedures", "collector", "objects"];
    for (name, text) in sets.into_iter().flat_map(programs_in) {
        let has_ended = compiled(&name, &text, |program| {
            let mut stepper = program.start(Settings::default());
            stepper.end_input();
            matches!(stepper.run(1_000_000), Status::Done(_) | Status::Fault(_))
        });
        assert_eq!(has_ended, Some(true), "{name}");
    }
}

#[test]
fn each_wrong_program_is_wrong_in_its_marked_line_alone() {
    for (name, text) in programs_in("errors") {
        let lines = text.split_inclusive('\n');
        let mended = String::from_iter(lines.filter(|line| !line.contains("@refused")));
        let are_accepted = [text, mended].map(|text| compiled(&name, &text, |_| ()).is_some());
        assert_eq!(are_accepted, [false, true], "{name}");
    }
}

#[test]
fn every_listed_program_can_be_shown() {
    let folder = Folder::with("unused", "");
    let list = folder.run(LUCA_GRADE, &["list"]).ok();
    let sets = files_in(&project("examples/steps"));
    let files: Vec<_> = sets.iter().flat_map(|set| files_in(set)).collect();
    assert_eq!(BTreeSet::from_iter(list.lines()).len(), files.len());
    assert!(list.starts_with("basics/line\nbasics/integer\n"), "{list}");

    let first = fs::read_to_string(&files[0]).unwrap();
    for name in ["basics/line", "line"] {
        assert_eq!(folder.run(LUCA_GRADE, &["show", name]).ok(), first);
    }
    let ran = folder.run(LUCA_GRADE, &["show", "lost"]);
    ran.fails(2, "there is no program `lost`");
}

#[test]
fn lucax_and_lc_get_full_marks() {
    let folder = Folder::with("unused", "");
    assert_full_marks(&folder.shell("luca-grade interpreter lucax"));
    assert_full_marks(
        &folder.shell("luca-grade compiler --set basics,procedures,collector,objects lc"),
    );
}

#[test]
#[ignore = "slow"]
fn they_do_with_32_bits_and_another_layout_too() {
    let folder = Folder::with("unused", "");
    assert_full_marks(&folder.shell("luca-grade interpreter lucax --word-size 32 {}"));
    // It gives formals and fields no size or offset, writes one line, and exits with 0 after an error too.
    let compiler = r#"lc -w --word-size 32 "$1" |
        sed -E 's/(FieldSy( \S+){4}) \S+ \S+/\1 0 0/; s/(FormalSy( \S+){4}) \S+ (\S+) \S+/\1 0 \3 0/' | tr -d '\n'"#;
    super::write_script(&folder, "mylc", compiler);
    assert_full_marks(&folder.shell("luca-grade compiler ./mylc"));
}
