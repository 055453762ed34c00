//! Finds the habits that stand on lines with errors.

use std::collections::BTreeSet;

use regex::bytes::{Captures, Match};

use super::table::{Entry, Table};
use super::template::Filler;
use crate::diagnostic::Diagnostic;
use crate::front::Skim;
use crate::source::{Source, Span};

const MOST_AT_ONCE: usize = 500;
/// How far back a habit's `after` looks, in bytes.
const LOOK_BEHIND: usize = 200;

pub struct Found {
    pub span: Span,
    pub error: Diagnostic,
    /// What to read in its place, if the rest of the program can still be checked.
    pub replacement: Option<String>,
}

/// They come in source order, and do not overlap.
pub fn habits(source: &Source, faulty_lines: &BTreeSet<u32>, table: &Table) -> Vec<Found> {
    let skim = Skim::of(source.text(), table.lexicon);
    let mut all: Vec<Found> = Vec::new();
    for entry in &table.entries {
        for groups in entry.pattern.captures_iter(&skim.code) {
            let whole = span_of(groups.get_match());
            let span = groups.name("fix").map_or(whole, span_of);
            // The parser may notice only at the next token.
            let lines = source.line_of(whole.start)..=source.line_of(whole.end) + 1;
            let overlaps =
                |other: &Found| other.span.start < span.end && span.start < other.span.end;
            if all.len() < MOST_AT_ONCE
                && faulty_lines.range(lines).next().is_some()
                && !all.iter().any(overlaps)
                && is_habit(entry, &groups, source.text(), &skim)
            {
                let filler = Filler {
                    habit: &entry.habit,
                    groups: &groups,
                    code: &skim.code,
                    text: source.text(),
                };
                all.push(describe(span, &filler));
            }
        }
    }
    all.sort_by_key(|found| found.span.start);
    all
}

fn span_of(group: Match<'_>) -> Span {
    Span::new(group.start(), group.end())
}

fn is_habit(entry: &Entry, groups: &Captures<'_>, text: &str, skim: &Skim<'_>) -> bool {
    // The patterns work on bytes, and so might cut a character in two.
    if groups
        .iter()
        .flatten()
        .any(|group| text.get(group.range()).is_none())
    {
        return false;
    }
    let word = groups.name("word");
    if word.is_some_and(|word| skim.declared.contains(&text[word.range()])) {
        return false;
    }
    let whole = groups.get_match();
    if entry
        .unless
        .as_ref()
        .is_some_and(|unless| unless.is_match(whole.as_bytes()))
    {
        return false;
    }
    let before = skim.code[..whole.start()].trim_ascii_end();
    let earliest = before.len().saturating_sub(LOOK_BEHIND);
    entry
        .after
        .as_ref()
        .is_none_or(|after| after.is_match_at(before, earliest))
}

fn describe(span: Span, filler: &Filler<'_>) -> Found {
    let Filler { habit, groups, .. } = filler;
    let caret = groups
        .name("at")
        .or(groups.name("word"))
        .map_or(span, span_of);
    let mut error = Diagnostic::error(caret, filler.fill(&habit.message))
        .help(filler.fill(&habit.advice))
        .recurring();
    if let Some(rewrite) = &habit.rewrite {
        error = error.fix(span, filler.fill(rewrite));
    }
    let cure = habit.rewrite.as_ref().or(habit.stand_in.as_ref());
    Found {
        span,
        error,
        replacement: cure.map(|cure| filler.fill(cure)),
    }
}
