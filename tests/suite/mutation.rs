//! The verifier's promise: damaged LVM is refused with a diagnostic, or runs without a crash.
//!
//! `PROPTEST_CASES` sets how many are tried.

use std::cell::Cell;
use std::sync::LazyLock;

use luca2c::{Backend, Language, Source, WordSize, compile};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::{Folder, LUCAX, Run, files_in, project, seeded};

/// The rows of each test program's LVM.
static PROGRAMS: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| {
    let files = ["luca", "lvm", "minilax", "nqc"]
        .into_iter()
        .flat_map(|folder| files_in(&project("tests/programs").join(folder)));
    let rows = |path: std::path::PathBuf| {
        let source = Source::new("seed", std::fs::read(&path).unwrap()).unwrap();
        let lvm = compile(
            &source,
            Language::from_path(&path).unwrap(),
            WordSize::Bits64,
        )
        .unwrap()
        .to_lvm();
        lvm.lines().map(|row| row.trim().to_owned()).collect()
    };
    files.map(rows).collect()
});

const PREDECLARED_ROWS: usize = 15;
const INSERTED: [&str; 10] = [
    "(adup 1)",
    "(pop 1)",
    "(pushnil 1)",
    "(ipush 1 7)",
    "(iload 1)",
    "(gc 1)",
    "(jmp 1 2)",
    "(jmp 1 -3)",
    "(adup 1) (pop 1)",
    "(ipush 1 0) (ipush 1 0) (ine 1 -6)",
];

fn words(row: &str) -> Vec<String> {
    row.trim_start_matches('(')
        .trim_end_matches(')')
        .split(' ')
        .map(str::to_owned)
        .collect()
}

fn mutate(rows: &mut Vec<String>, (kind, first, second, word): (u8, Index, Index, Index)) {
    let [at, other] = [first, second]
        .map(|index| PREDECLARED_ROWS + index.index(rows.len() - PREDECLARED_ROWS - 3));
    let mut parts = words(&rows[at]);
    let place = word.index(parts.len());
    let alike: Vec<_> = rows
        .iter()
        .filter(|row| {
            words(row).len() == parts.len()
                && words(row)[0].chars().next() == parts[0].chars().next()
        })
        .collect();
    match kind {
        0 => rows.swap(at, other),
        1 => rows.swap(at, at + 1),
        2 => drop(rows.remove(at)),
        3 => rows.insert(at, INSERTED[word.index(INSERTED.len())].to_owned()),
        4 | 5 => rows[at] = second.get(&alike).to_string(),
        _ => {
            parts[place] = match parts[place].parse::<i64>() {
                Ok(number) if kind < 9 => {
                    number.wrapping_add(second.index(7) as i64 - 3).to_string()
                }
                _ => words(second.get::<&String>(&alike))[place].clone(),
            };
            rows[at] = format!("({})", parts.join(" "));
        }
    }
}

fn mutants() -> impl Strategy<Value = String> {
    (
        any::<Index>(),
        prop::collection::vec(
            (0..10_u8, any::<Index>(), any::<Index>(), any::<Index>()),
            1..4,
        ),
    )
        .prop_map(|(program, changes)| {
            let mut rows = program.get(&PROGRAMS).clone();
            for change in changes {
                mutate(&mut rows, change);
            }
            rows.join("\n")
        })
}

/// Gives whether it is accepted.
fn translate(text: &str) -> bool {
    let source = Source::new("mutant.lvm", text).unwrap();
    match compile(&source, Language::Lvm, WordSize::Bits64) {
        Ok(program) => assert!(program.to_c(Backend::Threaded).contains("int main(void)")),
        Err(errors) => {
            assert!(errors.render(&source, false).contains("mutant.lvm:"));
            return false;
        }
    }
    true
}

const INPUT: &str = "3 1 1 2 5 8\n13\n21\n";

/// A mutant is one text, which cannot be made smaller in any useful way.
fn unshrunk(few_cases: u64) -> ProptestConfig {
    ProptestConfig {
        max_shrink_iters: 0,
        ..seeded(few_cases)
    }
}

#[test]
fn a_mutant_is_refused_or_runs_without_a_crash() {
    let [refused, accepted] = [Cell::new(0), Cell::new(0)];
    proptest!(unshrunk(32), |(texts in prop::collection::vec(mutants(), 8))| {
        for text in &texts {
            if !translate(text) {
                refused.update(|count| count + 1);
                continue;
            }
            accepted.update(|count| count + 1);
            let folder = Folder::with("mutant.lvm", text);
            let mut lucax = folder.command(LUCAX, &["-w", "mutant.lvm", "--max-steps", "300000"]);
            let ran = lucax.env("LUCA_HEAP", "200M").fed(INPUT);
            let has_ended_well = ran.stderr.is_empty() || ran.stderr.starts_with("ERROR: ");
            prop_assert!(ran.status >= 0 && has_ended_well, "{ran:?}\n{text}");
        }
    });
    // Unless both outcomes are common, half of the promise has not been tested.
    let [refused, accepted] = [refused.get(), accepted.get()];
    assert!(
        20 * accepted > refused && 20 * refused > accepted,
        "{accepted} were accepted and {refused} refused"
    );
}

/// Mutants have control flow and stacks that no front end makes.
#[test]
fn an_accepted_mutant_does_the_same_when_compiled() {
    proptest!(unshrunk(4), |(texts in prop::collection::vec(mutants(), 30), backend in "threaded|direct")| {
        // A case that is rejected does not count. Another is drawn, and the test fails if too many are rejected.
        let accepted = texts.iter().find(|text| translate(text));
        let text = accepted.ok_or(TestCaseError::reject("no mutant is accepted"))?;
        let folder = Folder::with("mutant.lvm", text);
        let counted = folder.command(LUCAX, &["-w", "mutant.lvm", "--max-steps", "300000"]).fed(INPUT);
        prop_assume!(!counted.stderr.contains("Stopped after"));

        let interpreted = folder.command(LUCAX, &["-w", "mutant.lvm"]).fed(INPUT);
        prop_assert_eq!(&interpreted, &counted, "{}", text);
        let compiled = folder.build("mutant.lvm", &["--backend", &backend]).fed(INPUT);
        prop_assert_eq!(compiled, counted.without_callers(), "{}", text);
    });
}
