//! Tries each habit's example, and the further mistakes in tests/habits, inside a correct program.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use serde_json::Value;

use super::find;
use super::habit::Example;
use super::table::Table;
use crate::{Language, Source, WordSize, compile};

const LANGUAGES: [(Language, &str); 3] = [
    (Language::Luca, "luca"),
    (Language::Minilax, "minilax"),
    (Language::Nqc, "nqc"),
];

/// A whole program with the text in it, as one part of that kind.
fn program_with(language: &str, kind: &str, text: &str) -> Source {
    let mut program = text.to_owned();
    if kind != "program" {
        program = fs::read_to_string(format!("tests/habits/{language}.frame")).unwrap();
        for slot in ["declaration", "local", "statement"] {
            let filling = if slot == kind {
                text.replace('\n', "\n  ")
            } else {
                String::new()
            };
            program = program.replace(&format!("<{slot}>"), &filling);
        }
    }
    Source::new("p", program).unwrap()
}

fn parts(example: &Example) -> (&str, &str) {
    match example {
        Example::Program(text) => ("program", text),
        Example::Declaration(text) => ("declaration", text),
        Example::Local(text) => ("local", text),
        Example::Statement(text) => ("statement", text),
    }
}

fn errors_of(source: &Source, language: Language) -> Vec<Value> {
    let Err(errors) = compile(source, language, WordSize::Bits64) else {
        return Vec::new();
    };
    let json = errors.without_warnings().render_json(source);
    json.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn only_error(source: &Source, language: Language) -> Value {
    let errors = errors_of(source, language);
    assert_eq!(errors.len(), 1, "{}\n{errors:#?}", source.text());
    errors[0].clone()
}

/// The program with an error's replacements made, as an editor would.
fn corrected(source: &Source, error: &Value) -> Source {
    let offset = |place: &Value| {
        let line = source.line_span(place["line"].as_u64().unwrap() as u32);
        line.start as usize + place["column"].as_u64().unwrap() as usize - 1
    };
    let mut text = source.text().to_owned();
    for fix in error["replacements"].as_array().unwrap().iter().rev() {
        text.replace_range(
            offset(&fix["start"])..offset(&fix["end"]),
            fix["text"].as_str().unwrap(),
        );
    }
    Source::new("p", text).unwrap()
}

fn every_line(source: &Source) -> BTreeSet<u32> {
    (1..=source.line_of(u32::MAX)).collect()
}

#[test]
fn each_example_gets_the_one_error_of_its_own_habit() {
    let fixed_parts = regex::Regex::new(r"\$[a-zA-Z]+").unwrap();
    for (language, name) in LANGUAGES {
        for entry in &Table::of(language).unwrap().entries {
            let (kind, text) = parts(&entry.habit.example);
            let source = program_with(name, kind, text);
            let error = only_error(&source, language);
            let is_filled_from = |said: &Value, template: &str| {
                fixed_parts
                    .split(template)
                    .all(|part| said.as_str().unwrap().contains(part))
            };
            assert!(
                is_filled_from(&error["message"], &entry.habit.message),
                "{text}: {error}"
            );
            assert!(
                is_filled_from(&error["help"][0], &entry.habit.advice),
                "{text}: {error}"
            );
            if entry.habit.rewrite.is_some() {
                let left = errors_of(&corrected(&source, &error), language);
                assert!(left.is_empty(), "{text}: {left:?}");
            }
        }
    }
}

#[test]
fn each_further_mistake_gets_one_error() {
    for (language, name) in LANGUAGES {
        let file = fs::read_to_string(format!("tests/habits/{name}.toml")).unwrap();
        let mistakes: BTreeMap<String, Vec<String>> = toml::from_str(&file).unwrap();
        let mut shown = String::new();
        for (kind, texts) in &mistakes {
            for text in texts {
                let source = program_with(name, kind, text);
                let error = only_error(&source, language);
                let errors = compile(&source, language, WordSize::Bits64)
                    .unwrap_err()
                    .without_warnings();
                shown += &format!("{text:?}\n    {}", errors.render_short(&source));
                let better = corrected(&source, &error);
                let lines = source.text().lines().zip(better.text().lines());
                for (_, line) in lines.filter(|(old, new)| old != new) {
                    shown += &format!("    + {}\n", line.trim());
                }
            }
        }
        let mut settings = insta::Settings::new();
        settings.set_snapshot_path("../../tests/habits");
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        settings.bind(|| insta::assert_snapshot!(name, shown));
    }
}

#[test]
fn a_habit_that_runs_through_a_program_is_one_error_and_hides_no_other() {
    let lines = "x = x + 1; // one more\n".repeat(120) + "y := missing;";
    let source = program_with("luca", "statement", &lines);
    let errors = errors_of(&source, Language::Luca);
    let messages: Vec<_> = errors
        .iter()
        .map(|error| error["message"].as_str().unwrap())
        .collect();
    assert_eq!(
        messages,
        [
            "an assignment is written with `:=`",
            "Luca has no `//` comments",
            "`missing` is not declared"
        ]
    );
    assert_eq!(errors[0]["replacements"].as_array().unwrap().len(), 120);
}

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
    let mut found = Vec::new();
    for entry in folders
        .iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap())
    {
        let path = entry.unwrap().path();
        let Some(table) = Language::from_path(&path).and_then(Table::of) else {
            continue;
        };
        let source = Source::new("p", fs::read(&path).unwrap()).unwrap();
        for habit in find::habits(&source, &every_line(&source), table) {
            let line = source.line_span(source.line_of(habit.span.start));
            found.push(format!(
                "{path:?}: {}: {}",
                source.slice(habit.span),
                source.slice(line)
            ));
        }
        programs += 1;
    }
    assert!(found.is_empty(), "{found:#?}");
    assert!(programs > 50);
}
