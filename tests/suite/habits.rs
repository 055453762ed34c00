//! Tries each habit's example, and the further mistakes in tests/habits, inside a correct program.

use std::collections::BTreeMap;
use std::fs;

use luca2c::internals::habits::{self, Example};
use luca2c::{Diagnostics, Language, Source, WordSize, compile};
use serde_json::Value;

use crate::support::{files_in, project};

const LANGUAGES: [(Language, &str); 3] = [
    (Language::Luca, "luca"),
    (Language::Minilax, "minilax"),
    (Language::Nqc, "nqc"),
];

/// A whole program with the text in it, as one part of that kind.
fn program_with(language: &str, kind: &str, text: &str) -> String {
    let mut program = text.to_owned();
    if kind != "program" {
        program = fs::read_to_string(project(&format!("tests/habits/{language}.frame"))).unwrap();
        for slot in ["declaration", "local", "statement"] {
            let filling = if slot == kind {
                text.replace('\n', "\n  ")
            } else {
                String::new()
            };
            program = program.replace(&format!("<{slot}>"), &filling);
        }
    }
    program
}

fn parts(example: &Example) -> (&str, &str) {
    match example {
        Example::Program(text) => ("program", text),
        Example::Declaration(text) => ("declaration", text),
        Example::Local(text) => ("local", text),
        Example::Statement(text) => ("statement", text),
    }
}

/// The errors of a program, as `render` shows them.
fn shown_errors(
    program: &str,
    language: Language,
    render: fn(&Diagnostics, &Source) -> String,
) -> String {
    let source = Source::new("p", program).unwrap();
    match compile(&source, language, WordSize::Bits64) {
        Ok(_) => String::new(),
        Err(errors) => render(&errors.without_warnings(), &source),
    }
}

fn errors_of(program: &str, language: Language) -> Vec<Value> {
    let json = shown_errors(program, language, Diagnostics::render_json);
    json.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn only_error(program: &str, language: Language) -> Value {
    let errors = errors_of(program, language);
    assert_eq!(errors.len(), 1, "{program}\n{errors:#?}");
    errors[0].clone()
}

/// The program with an error's replacements made, as an editor would.
fn corrected(program: &str, error: &Value) -> String {
    let offset = |place: &Value| {
        let [line, column] = ["line", "column"].map(|key| place[key].as_u64().unwrap() as usize);
        let earlier_lines = program.split_inclusive('\n').take(line - 1);
        earlier_lines.map(str::len).sum::<usize>() + column - 1
    };
    let mut text = program.to_owned();
    for fix in error["replacements"].as_array().unwrap().iter().rev() {
        text.replace_range(
            offset(&fix["start"])..offset(&fix["end"]),
            fix["text"].as_str().unwrap(),
        );
    }
    text
}

#[test]
fn each_example_gets_the_one_error_of_its_own_habit() {
    let fixed_parts = regex::Regex::new(r"\$[a-zA-Z]+").unwrap();
    for (language, name) in LANGUAGES {
        for habit in habits::of(language) {
            let (kind, text) = parts(&habit.example);
            let source = program_with(name, kind, text);
            let error = only_error(&source, language);
            let is_filled_from = |said: &Value, template: &str| {
                fixed_parts
                    .split(template)
                    .all(|part| said.as_str().unwrap().contains(part))
            };
            assert!(
                is_filled_from(&error["message"], &habit.message),
                "{text}: {error}"
            );
            assert!(
                is_filled_from(&error["help"][0], &habit.advice),
                "{text}: {error}"
            );
            if habit.rewrite.is_some() {
                let left = errors_of(&corrected(&source, &error), language);
                assert!(left.is_empty(), "{text}: {left:?}");
            }
        }
    }
}

#[test]
fn each_further_mistake_gets_one_error() {
    for (language, name) in LANGUAGES {
        let file = fs::read_to_string(project(&format!("tests/habits/{name}.toml"))).unwrap();
        let mistakes: BTreeMap<String, Vec<String>> = toml::from_str(&file).unwrap();
        let mut shown = String::new();
        for (kind, texts) in &mistakes {
            for text in texts {
                let source = program_with(name, kind, text);
                let error = only_error(&source, language);
                let short = shown_errors(&source, language, Diagnostics::render_short);
                shown += &format!("{text:?}\n    {short}");
                let better = corrected(&source, &error);
                let lines = source.lines().zip(better.lines());
                for (_, line) in lines.filter(|(old, new)| old != new) {
                    shown += &format!("    + {}\n", line.trim());
                }
            }
        }
        let mut settings = insta::Settings::new();
        settings.set_snapshot_path(project("tests/habits"));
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
fn a_fix_takes_in_the_further_mistakes_inside_it() {
    for (kind, wrong, right) in [
        ("statement", "writeln('hi')", r#"WRITE "hi"; WRITELN;"#),
        (
            "statement",
            "writeln('x is ', x);",
            r#"WRITE "x is "; WRITE x; WRITELN;"#,
        ),
        (
            "statement",
            "write('a: ', trunc r, ' b');",
            r#"WRITE "a: "; WRITE TRUNC r; WRITE " b";"#,
        ),
        ("statement", "readln(x);", "READ x;"),
        (
            "declaration",
            "var k, sum : integer;",
            "VAR k : INTEGER; VAR sum : INTEGER;",
        ),
    ] {
        let source = program_with("luca", kind, wrong);
        let error = only_error(&source, Language::Luca);
        assert_eq!(
            corrected(&source, &error),
            program_with("luca", kind, right)
        );
    }
}

#[test]
fn a_mistake_of_its_own_is_reported_beside_a_habit_and_its_fix() {
    for (wrong, other, right) in [
        (
            "writeln('cuont: ', cuont);",
            "cuont)",
            r#"WRITE "cuont: "; WRITE cuont; WRITELN;"#,
        ),
        ("x = cuont;", "cuont;", "x := cuont;"),
        ("if x == 1 THEN ENDIF;", "if", "if x = 1 THEN ENDIF;"),
    ] {
        let source = program_with("luca", "statement", wrong);
        let errors = errors_of(&source, Language::Luca);
        let column = 3 + wrong.find(other).unwrap();
        let (others, habits): (Vec<_>, Vec<_>) =
            errors.iter().partition(|it| it["column"] == column);
        assert_eq!((others.len(), habits.len()), (1, 1), "{errors:#?}");
        assert_eq!(
            corrected(&source, habits[0]),
            program_with("luca", "statement", right)
        );
    }
}

#[test]
fn a_fix_is_not_certain_while_its_statement_has_an_error_of_type() {
    let source = program_with("luca", "statement", "x = 1.5;");
    assert_eq!(
        corrected(&source, &only_error(&source, Language::Luca)),
        source
    );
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
    for path in folders.iter().flat_map(|it| files_in(&project(it))) {
        let Some(language) = Language::from_path(&path) else {
            continue;
        };
        let source = Source::new("p", fs::read(&path).unwrap()).unwrap();
        if let Some(lines) = habits::lines_with_any(&source, language) {
            assert!(lines.is_empty(), "{path:?}: {lines:?}");
            programs += 1;
        }
    }
    assert!(programs > 50);
}
