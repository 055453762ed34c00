//! Replaces the errors that habits cause with one error for each habit.

use super::copy::{CuredCopy, Origin};
use super::find;
use super::table::Table;
use crate::diagnostic::{Diagnostic, Diagnostics};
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
    explainer.withdraw_failed_fixes(&errors);
    explainer.report(&errors)
}

/// A habit, with its places in the original.
struct Explained {
    span: Span,
    error: Diagnostic,
}

struct Explainer<'a> {
    original: &'a Source,
    copy: CuredCopy,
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
        let mut curable = Vec::new();
        for found in find::habits(&self.copy.source, &faulty_lines, table) {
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
                Some(replacement) => curable.push((found.span, replacement, explained)),
                None => self.incurable = Some(explained),
            }
        }
        curable.reverse();
        let has_changed = !curable.is_empty();
        self.copy
            .cure(curable.iter().map(|(span, text, _)| (*span, text.as_str())));
        self.cured
            .extend(curable.into_iter().map(|(_, _, explained)| explained));
        has_changed
    }

    /// A corrected line is shown only if it is certain, and a statement that still has an error is not.
    fn withdraw_failed_fixes(&mut self, errors: &Diagnostics) {
        for span in errors.places_of_errors() {
            match self.copy.origin(span) {
                Origin::Cure(number) => self.cured[number].error.withdraw_fix(),
                Origin::Original(error) => {
                    for habit in &mut self.cured {
                        if are_in_one_statement(self.original, habit.span, error) {
                            habit.error.withdraw_fix();
                        }
                    }
                }
            }
        }
    }

    fn report(mut self, errors: &Diagnostics) -> Diagnostics {
        let mut report = Diagnostics::default();
        // What a correct copy is warned of, such as an unused name, may be the doing of a cure.
        if errors.has_errors() {
            let place = |span| self.copy.in_original(span);
            report.take_over(errors, place, |span| self.is_independent(span));
        }
        let first_incurable = self.incurable.as_ref().map_or(u32::MAX, |it| it.span.start);
        self.cured
            .retain(|habit| habit.span.start < first_incurable);
        self.cured.sort_by_key(|habit| habit.span.start);
        for habit in self.cured.into_iter().chain(self.incurable) {
            report.push(habit.error);
        }
        report
    }

    /// Whether an error at this place of the original can be told from the effects of the habits.
    fn is_independent(&self, error: Span) -> bool {
        // A parser may stumble a little before the habit itself, so its whole line is in doubt.
        let line_of = |span: Span| self.original.line_of(span.start);
        if self
            .incurable
            .as_ref()
            .is_some_and(|habit| line_of(habit.span) <= line_of(error))
        {
            return false;
        }
        !self
            .cured
            .iter()
            .any(|habit| are_in_one_statement(self.original, habit.span, error))
    }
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
