//! The questions that the playground's editor asks of a text.

use std::ops::Range;

use serde::Deserialize;
use serde_json::{Value, json};

use super::File;
use crate::editor::{Document, Problem};
use crate::front::Grammar;
use crate::page::{LvmPane, Translation};
use crate::{Level, Options, Program, compile};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Question {
    Grammar,
    Problems,
    Hover(usize),
    Completions(usize),
    Formatted,
    LinesWithCode,
    Translation,
    LvmFile,
    CFile { optimised: bool },
}

pub fn answer(file: &File, question: Question) -> Value {
    let document = || Document::new(&file.name, &file.text, file.language(), File::WORD);
    match question {
        Question::Grammar => json!(Grammar::of(file.language())),
        Question::Problems => {
            let document = document();
            let offsets = Offsets::of(document.text());
            let problems = document.problems();
            json!({
                "problems": Value::from_iter(problems.iter().map(|it| problem(it, &offsets))),
                "actualLanguage": document.actual_language().map(|it| it.to_string()),
            })
        }
        Question::Hover(unit) => {
            let document = document();
            let offsets = Offsets::of(document.text());
            document
                .hover(offsets.byte(unit))
                .map_or(Value::Null, |hover| {
                    let [from, to] = offsets.units(&hover.range);
                    json!({ "from": from, "to": to, "code": hover.code, "remark": hover.remark })
                })
        }
        Question::Completions(unit) => {
            let document = document();
            let completions = document.completions(Offsets::of(document.text()).byte(unit));
            completions
                .iter()
                .map(|it| json!({ "label": it.name, "detail": it.detail }))
                .collect()
        }
        Question::Formatted => json!(document().formatted()),
        Question::LinesWithCode => {
            if_it_compiles(file, |program| json!(program.subject().lines_with_code()))
        }
        Question::Translation => if_it_compiles(file, translation),
        Question::LvmFile => if_it_compiles(file, |program| program.to_lvm().into()),
        Question::CFile { optimised } => {
            let level = if optimised {
                Level::default()
            } else {
                Level::O0
            };
            let options = Options {
                level,
                ..Options::default()
            };
            if_it_compiles(file, |program| program.to_c_with(&options).into())
        }
    }
}

fn if_it_compiles(file: &File, answer: impl Fn(&Program<'_>) -> Value) -> Value {
    let Ok(source) = file.source() else {
        return Value::Null;
    };
    compile(&source, file.language(), File::WORD).map_or(Value::Null, |program| answer(&program))
}

fn translation(program: &Program<'_>) -> Value {
    let options = Options::default();
    let request = program.request(&options);
    let lvm = LvmPane::new(&request, |origin| program.subject().line_of(origin));
    json!(Translation::new(
        &request,
        lvm,
        &[Level::O0, Level::default()]
    ))
}

fn problem(problem: &Problem, offsets: &Offsets) -> Value {
    let mut remedies = Vec::new();
    for remedy in &problem.remedies {
        let changes = remedy.edits.iter().map(|edit| {
            let [from, to] = offsets.units(&edit.range);
            json!({ "from": from, "to": to, "insert": edit.text })
        });
        remedies.push(json!({ "title": remedy.title, "changes": Value::from_iter(changes) }));
    }
    let [from, to] = offsets.units(&problem.range);
    let severity = if problem.is_error { "error" } else { "warning" };
    json!({ "from": from, "to": to, "severity": severity, "message": problem.message, "remedies": remedies })
}

/// For each UTF-16 unit of a text, and for its end, the offset in bytes of its character.
struct Offsets(Vec<usize>);

impl Offsets {
    fn of(text: &str) -> Self {
        let mut bytes = Vec::new();
        for (offset, character) in text.char_indices() {
            bytes.extend(std::iter::repeat_n(offset, character.len_utf16()));
        }
        bytes.push(text.len());
        Self(bytes)
    }

    fn byte(&self, unit: usize) -> usize {
        self.0[unit.min(self.0.len() - 1)]
    }

    fn units(&self, bytes: &Range<usize>) -> [usize; 2] {
        [bytes.start, bytes.end].map(|byte| self.0.partition_point(|&other| other < byte))
    }
}
