//! Replaces the errors that habits cause with one error for each habit.

use super::copy::{CuredCopy, Origin};
use super::find;
use super::table::Table;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::Skim;
use crate::language::Language;
use crate::source::{Source, Span};

/// Curing some habits can bring others to light, and each round reads the whole program again.
const MOST_ROUNDS: usize = 8;
const MOST_BYTES: usize = 1 << 20;

/// `read` gives the diagnostics of a text in the same language.
pub fn explain(
    original: &Source,
    language: Language,
    mut errors: Diagnostics,
    mut read: impl FnMut(&Source) -> Diagnostics,
) -> Diagnostics {
    let table = match Table::of(language) {
        Some(table) if original.text().len() <= MOST_BYTES => table,
        _ => return errors,
    };
    let mut explainer = Explainer {
        original,
        code: Skim::of(original.text(), table.lexicon).code,
        copy: CuredCopy::of(original),
        cured: Vec::new(),
        incurable: None,
    };
    for _ in 0..MOST_ROUNDS {
        if !explainer.cure_more(&errors, table) {
            break;
        }
        errors = read(&explainer.copy.source);
    }
    if explainer.cured.is_empty() && explainer.incurable.is_none() {
        return errors;
    }
    explainer.report(&errors)
}

/// A habit, with its places in the original.
struct Explained {
    span: Span,
    error: Diagnostic,
}

impl Explained {
    /// Whether its cure is what the writer meant, and not a stand-in.
    fn is_rewritten(&self) -> bool {
        self.error.certain_fix().is_some()
    }
}

/// How far a rewrite can be trusted, in the light of the errors that remain.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trust {
    /// The words that it has put in are themselves in error.
    Wrong,
    /// Its statement has an error in the writer's own words, so something else may have been meant.
    Likely,
    Certain,
}

struct Explainer<'a> {
    original: &'a Source,
    /// The original without its comments and the insides of its strings.
    code: Vec<u8>,
    copy: CuredCopy<'a>,
    /// One for each of the copy's cures, in the same order.
    cured: Vec<Explained>,
    /// The first habit that has no cure.
    incurable: Option<Explained>,
}

impl Explainer<'_> {
    /// Looks for habits where the copy has errors. Gives whether it has changed the copy.
    fn cure_more(&mut self, errors: &Diagnostics, table: &Table) -> bool {
        let line_of = |span: Span| self.copy.source.line_of(span.start);
        let faulty_lines = errors.places_of_errors().map(line_of).collect();
        let habits = find::habits(&self.copy.source, &faulty_lines, table);

        // A rewrite may bring a second mistake along, as `WRITE 'hi';` does. Its fix becomes a part of the rewrite.
        let all_errors = habits.iter().map(|it| &it.error).chain(errors.each_error());
        let amendments: Vec<_> = all_errors
            .filter_map(Diagnostic::certain_fix)
            .filter(|&(span, _)| self.rewrite_around(span).is_some())
            .map(|(span, text)| (span, text.to_owned()))
            .collect();

        let mut cures = Vec::new();
        for found in habits {
            let place = |span| self.copy.in_original(span);
            let (Some(span), Some(error)) = (place(found.span), found.error.moved(place)) else {
                continue;
            };
            if self
                .incurable
                .as_ref()
                .is_some_and(|first| first.span.start <= span.start)
            {
                break;
            }
            let explained = Explained { span, error };
            match found.replacement {
                Some(replacement) => {
                    cures.push((span, replacement));
                    self.cured.push(explained);
                }
                None => self.incurable = Some(explained),
            }
        }
        let has_changed = !cures.is_empty() || !amendments.is_empty();
        self.copy.change(cures, amendments);
        has_changed
    }

    /// The number of the rewrite that holds the whole of this stretch of the copy.
    fn rewrite_around(&self, span: Span) -> Option<usize> {
        let number = self.copy.cure_around(span)?;
        self.cured[number].is_rewritten().then_some(number)
    }

    /// Where a stretch of the copy is in the original. That may be words which a rewrite has taken over unchanged.
    fn in_writers_words(&self, span: Span) -> Option<Span> {
        self.copy.in_original(span).or_else(|| {
            let (replaced, _) = self.copy.cure(self.rewrite_around(span)?);
            find_words(self.copy.source.slice(span), &self.code, replaced)
        })
    }

    /// For each cure, in their order.
    fn trust_in_cures(&self, errors: &Diagnostics) -> Vec<Trust> {
        let mut trusts = vec![Trust::Certain; self.cured.len()];
        for error in errors.each_error() {
            let place = self.in_writers_words(error.span());
            match (place, self.copy.origin(error.span())) {
                (None, Origin::Cure(number)) => trusts[number] = Trust::Wrong,
                (Some(place), _) if !stands_alone(error) => {
                    for (habit, trust) in self.cured.iter().zip(&mut trusts) {
                        if are_in_one_statement(self.original, habit.span, place) {
                            *trust = Trust::Likely.min(*trust);
                        }
                    }
                }
                _ => {}
            }
        }
        trusts
    }

    fn report(self, errors: &Diagnostics) -> Diagnostics {
        let mut report = Diagnostics::default();
        // What a correct copy is warned of, such as an unused name, may be the doing of a cure.
        if errors.has_errors() {
            let place = |span| self.in_writers_words(span);
            report.take_over(errors, place, |error| self.is_independent(error));
        }
        let trusts = self.trust_in_cures(errors);
        let first_incurable = self.incurable.as_ref().map_or(u32::MAX, |it| it.span.start);
        let mut habits = Vec::new();
        for (number, habit) in self.cured.into_iter().enumerate() {
            let (span, text) = self.copy.cure(number);
            let error = match trusts[number] {
                _ if !habit.is_rewritten() => habit.error,
                Trust::Certain => habit.error.fix(span, text),
                Trust::Likely => habit.error.without_fix().guess(span, text),
                Trust::Wrong => habit.error.without_fix(),
            };
            habits.push(Explained { span, error });
        }
        habits.retain(|habit| habit.span.start < first_incurable);
        habits.sort_by_key(|habit| habit.span.start);
        for habit in habits.into_iter().chain(self.incurable) {
            report.push(habit.error);
        }
        report
    }

    /// Whether an error, with its place in the original, can be told from the effects of the habits.
    fn is_independent(&self, error: &Diagnostic) -> bool {
        // A parser may stumble a little before the habit itself, so its whole line is in doubt.
        let line_of = |span: Span| self.original.line_of(span.start);
        if self
            .incurable
            .as_ref()
            .is_some_and(|habit| line_of(habit.span) <= line_of(error.span()))
        {
            return false;
        }
        self.cured
            .iter()
            .filter(|habit| are_in_one_statement(self.original, habit.span, error.span()))
            .all(|habit| habit.is_rewritten() && stands_alone(error))
    }
}

/// Whether an error is a mistake of its own, which casts no doubt on a rewrite in the same statement.
fn stands_alone(error: &Diagnostic) -> bool {
    error.is_of_missing_name() || error.certain_fix().is_some()
}

/// The first place within a stretch of the code at which some words stand, and not as a part of a longer name.
fn find_words(words: &str, code: &[u8], within: Span) -> Option<Span> {
    let is_in_a_name = |offset: usize| {
        code.get(offset)
            .is_some_and(|&it| it.is_ascii_alphanumeric() || it == b'_')
    };
    let starts = within.range().filter(|_| !words.is_empty());
    starts
        .map(|start| Span::new(start, start + words.len()))
        .find(|span| {
            let range = span.range();
            within.contains(*span)
                && code[range.clone()] == *words.as_bytes()
                && !is_in_a_name(range.start.wrapping_sub(1))
                && !is_in_a_name(range.end)
        })
}

fn are_in_one_statement(source: &Source, habit: Span, error: Span) -> bool {
    // A habit's last character may be its statement's `;`.
    let last_of_habit = habit.end.saturating_sub(1);
    let (from, to) = if error.start < habit.start {
        (error.start, habit.start)
    } else {
        (last_of_habit, error.start)
    };
    let between = source
        .text()
        .as_bytes()
        .get(from as usize..to as usize)
        .unwrap_or_default();
    !between.iter().any(|byte| matches!(byte, b';' | b'\n'))
}
