//! Finds the habits that stand on lines with errors.

use std::collections::{BTreeSet, HashSet};

use regex::bytes::Captures;

use super::habit::{Cure, Habit, Table};
use crate::diagnostic::Diagnostic;
use crate::front::{self, Lexicon};
use crate::limits::MAX_DIAGNOSTICS;
use crate::source::{Source, Span};

pub struct Found {
    pub span: Span,
    pub error: Diagnostic,
    /// What to read in its place, if the rest of the program can still be checked.
    pub replacement: Option<String>,
}

/// They come in source order, and do not overlap.
pub fn habits(
    source: &Source,
    faulty_lines: &BTreeSet<u32>,
    table: &Table,
    lexicon: &Lexicon,
) -> Vec<Found> {
    let code = front::code_alone(source.text(), lexicon);
    let declared = front::declared_names(source.text(), lexicon);
    let mut all: Vec<Found> = Vec::new();
    for (habit, pattern) in table.entries() {
        for groups in pattern.captures_iter(&code) {
            let whole = groups.get_match();
            let span = Span::new(whole.start(), whole.end());
            // The parser may notice only at the next token.
            let lines = source.line_of(span.start)..=source.line_of(span.end) + 1;
            let overlaps =
                |other: &Found| other.span.start < span.end && span.start < other.span.end;
            if all.len() < MAX_DIAGNOSTICS
                && faulty_lines.range(lines).next().is_some()
                && !all.iter().any(overlaps)
            {
                all.extend(describe(habit, &groups, source.text(), &declared));
            }
        }
    }
    all.sort_by_key(|found| found.span.start);
    all
}

fn describe(
    habit: &Habit,
    groups: &Captures<'_>,
    text: &str,
    declared: &HashSet<&str>,
) -> Option<Found> {
    // The patterns work on bytes, and so might cut a character in two.
    let mut ranges = groups.iter().flatten().map(|group| group.range());
    if !ranges.all(|range| text.get(range).is_some()) {
        return None;
    }
    let word = groups.name("word");
    if word.is_some_and(|word| declared.contains(&text[word.range()])) {
        return None;
    }
    let whole = groups.get_match();
    let cured = groups.name("fix").unwrap_or(whole);
    let span = Span::new(cured.start(), cured.end());
    let caret = groups.name("at").or(word).unwrap_or(whole);
    let fill = |template| filled(template, groups, text);
    let mut error = Diagnostic::error(Span::new(caret.start(), caret.end()), fill(habit.message));
    if !habit.advice.is_empty() {
        error = error.help(fill(habit.advice));
    }
    let replacement = match habit.cure {
        Cure::Rewrite(template) => {
            error = error.fix(span, fill(template));
            Some(fill(template))
        }
        Cure::StandIn(template) => Some(fill(template)),
        Cure::Unknown => None,
    };
    Some(Found {
        span,
        error,
        replacement,
    })
}

/// The groups' text comes from the source, since the patterns saw its strings blanked out.
fn filled(template: &str, groups: &Captures<'_>, text: &str) -> String {
    let mut pieces = template.split('$');
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.chars().next().and_then(|first| first.to_digit(10)) {
            Some(number) => {
                result += groups
                    .get(number as usize)
                    .map_or("", |group| text[group.range()].trim());
                result += &piece[1..];
            }
            None => {
                result.push('$');
                result += piece;
            }
        }
    }
    result
}
