//! Replaces the errors that habits cause with one error for each habit.

use super::copy::CuredCopy;
use super::find;
use super::habit::Table;
use super::{luca, minilax, nqc};
use crate::diagnostic::Diagnostics;
use crate::front::{self, Lexicon};
use crate::language::Language;
use crate::source::Source;

/// Curing some habits can bring others to light, and each round reads the whole program again.
const MOST_ROUNDS: usize = 8;
const MOST_BYTES: usize = 1 << 20;

fn table_of(language: Language) -> Option<(&'static Table, &'static Lexicon)> {
    match language {
        Language::Lvm => None,
        Language::Luca => Some((&luca::HABITS, &front::luca::LEXICON)),
        Language::Minilax => Some((&minilax::HABITS, &front::minilax::LEXICON)),
        Language::Nqc => Some((&nqc::HABITS, &front::nqc::LEXICON)),
    }
}

/// `read` gives the diagnostics of a text in the same language.
pub fn explain(
    original: &Source,
    language: Language,
    mut errors: Diagnostics,
    read: impl Fn(&Source) -> Diagnostics,
) -> Diagnostics {
    if original.text().len() > MOST_BYTES {
        return errors;
    }
    let Some((table, lexicon)) = table_of(language) else {
        return errors;
    };
    let mut copy = CuredCopy::of(original);
    let mut explained = Diagnostics::default();
    for _ in 0..MOST_ROUNDS {
        let faulty_lines = errors
            .places_of_errors()
            .map(|span| copy.source.line_of(span.start))
            .collect();
        let mut habits = find::habits(&copy.source, &faulty_lines, table, lexicon);
        habits.retain(|found| copy.in_original(found.span).is_some());
        if let Some(index) = habits.iter().position(|found| found.replacement.is_none()) {
            habits.truncate(index + 1);
        }
        if habits.is_empty() {
            break;
        }
        for found in &habits {
            if let Some(error) = found.error.moved(|span| copy.in_original(span)) {
                explained.push(error);
            }
        }
        // From the last, so that the others keep their places.
        for found in habits.iter().rev() {
            match &found.replacement {
                Some(replacement) => copy.replace(found.span, replacement),
                None => copy.distrust_from(found.span),
            }
        }
        errors = read(&copy.source);
    }
    if explained.is_empty() {
        return errors;
    }
    // What a correct copy is warned of, such as an unused name, may be the doing of a cure.
    if errors.has_errors() {
        explained.take_over(&errors, |span| copy.in_original(span));
    }
    explained
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn no_habit_is_found_in_a_correct_program() {
        let folders = [
            "examples",
            "benches/programs",
            "tests/programs/luca",
            "tests/programs/minilax",
            "tests/programs/nqc",
        ];
        let mut programs = 0;
        for entry in folders
            .iter()
            .flat_map(|folder| fs::read_dir(folder).unwrap())
        {
            let path = entry.unwrap().path();
            let Some((table, lexicon)) = Language::from_path(&path).and_then(table_of) else {
                continue;
            };
            let source = Source::new("p", fs::read(&path).unwrap()).unwrap();
            let every_line = (1..=source.line_of(u32::MAX)).collect();
            let habits = find::habits(&source, &every_line, table, lexicon);
            let found: Vec<_> = habits.iter().map(|it| source.slice(it.span)).collect();
            assert!(found.is_empty(), "{path:?}: {found:?}");
            programs += 1;
        }
        assert!(programs > 50);
    }
}
