//! Errors and warnings about a program. `human` shows them to people, `tools` to scripts, and `editors` to editors.

mod common;
mod editors;
mod human;
mod tools;

pub(crate) use common::{not_utf8, stray_character, types_too_deep};
pub use editors::{Edit, Problem, Remedy};

use std::collections::BTreeSet;

use crate::language::Language;
use crate::limits::{MAX_DIAGNOSTICS, MAX_REPEATS};
use crate::source::{Source, Span};

#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    is_error: bool,
    /// Whether `lucax` keeps quiet about it, when it only has to run the program.
    is_for_checks_only: bool,
    /// Whether it says that a name is not declared, which is so whatever else is wrong in its statement.
    is_of_missing_name: bool,
    message: String,
    /// The first is the primary one.
    labels: Vec<(Span, String)>,
    help: Vec<String>,
    /// A change that is certain to be what was meant. Boxed, since every parsing step that may fail has room for a diagnostic.
    fix: Option<Box<Fix>>,
    /// A change that is only likely to be what was meant. An editor offers it, where the user can judge.
    guess: Option<Box<Fix>>,
    /// The same mistake at other places, if it is of a kind that runs all through a program.
    repeats: Option<Vec<Diagnostic>>,
}

/// A change to the source.
#[derive(Clone, Debug)]
struct Fix {
    span: Span,
    replacement: String,
}

/// The result of a step that stops at its first error.
pub(crate) type Checked<T> = Result<T, Diagnostic>;

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            is_error: true,
            is_for_checks_only: false,
            is_of_missing_name: false,
            message: message.into(),
            labels: vec![(span, String::new())],
            help: Vec::new(),
            fix: None,
            guess: None,
            repeats: None,
        }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self {
            is_error: false,
            ..Self::error(span, message)
        }
    }

    pub fn span(&self) -> Span {
        self.labels[0].0
    }

    /// The message with its label and advice, for where there is no source to point at.
    pub fn in_one_line(&self) -> String {
        let label = Some(&self.labels[0].1).filter(|label| !label.is_empty());
        let parts = [&self.message].into_iter().chain(label).chain(&self.help);
        parts.cloned().collect::<Vec<_>>().join("; ")
    }

    pub fn fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        let replacement = replacement.into();
        self.fix = Some(Box::new(Fix { span, replacement }));
        self
    }

    pub fn guess(mut self, span: Span, replacement: impl Into<String>) -> Self {
        let replacement = replacement.into();
        self.guess = Some(Box::new(Fix { span, replacement }));
        self
    }

    /// What its certain fix replaces, and with what.
    pub fn certain_fix(&self) -> Option<(Span, &str)> {
        self.fix.as_ref().map(|fix| (fix.span, &*fix.replacement))
    }

    pub fn without_fix(mut self) -> Self {
        self.fix = None;
        self
    }

    pub fn of_missing_name(mut self) -> Self {
        self.is_of_missing_name = true;
        self
    }

    pub fn is_of_missing_name(&self) -> bool {
        self.is_of_missing_name
    }

    pub fn for_checks_only(mut self) -> Self {
        self.is_for_checks_only = true;
        self
    }

    /// Makes one error of all that have this message.
    pub fn recurring(mut self) -> Self {
        self.repeats = Some(Vec::new());
        self
    }

    /// Itself, and its repeats.
    fn occurrences(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.repeats.iter().flatten())
    }

    /// The advice, and a list of the other lines that need it.
    fn help_in(&self, source: &Source) -> Vec<String> {
        const MOST_LISTED: usize = 10;
        let line_of = |it: &Self| source.line_of(it.span().start);
        let mut lines: BTreeSet<_> = self.occurrences().map(line_of).collect();
        lines.remove(&line_of(self));
        let mut listed: Vec<_> = lines.iter().take(MOST_LISTED).map(u32::to_string).collect();
        if lines.len() > MOST_LISTED {
            listed.push("...".to_owned());
        }
        let mut help = self.help.clone();
        match &listed[..] {
            [] => {}
            [line] => help.push(format!("the same goes for line {line}")),
            _ => help.push(format!("the same goes for lines {}", listed.join(", "))),
        }
        help
    }

    /// The same without its repeats, about another text. `None` if that text lacks a place for one of its labels.
    pub fn moved(&self, place: impl Fn(Span) -> Option<Span>) -> Option<Self> {
        let move_label = |(span, text): &(Span, String)| Some((place(*span)?, text.clone()));
        let move_fix = |fix: &Fix| {
            Some(Fix {
                span: place(fix.span)?,
                ..fix.clone()
            })
        };
        Some(Self {
            labels: self.labels.iter().map(move_label).collect::<Option<_>>()?,
            fix: self.fix.as_deref().and_then(move_fix).map(Box::new),
            guess: self.guess.as_deref().and_then(move_fix).map(Box::new),
            repeats: self.repeats.as_ref().map(|_| Vec::new()),
            is_error: self.is_error,
            is_for_checks_only: self.is_for_checks_only,
            is_of_missing_name: self.is_of_missing_name,
            message: self.message.clone(),
            help: self.help.clone(),
        })
    }

    /// The text beside the caret.
    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.labels[0].1 = text.into();
        self
    }

    /// Points at a second place. Predeclared things have an empty span, and get no label.
    pub fn also(mut self, span: Span, text: impl Into<String>) -> Self {
        if span != Span::default() {
            self.labels.push((span, text.into()));
        }
        self
    }

    pub fn help(self, text: impl Into<String>) -> Self {
        self.help_if(Some(text))
    }

    /// Drops the advice so far, for something better.
    pub fn help_instead(mut self, text: impl Into<String>) -> Self {
        self.help.clear();
        self.help(text)
    }

    pub fn help_if(mut self, text: Option<impl Into<String>>) -> Self {
        self.help.extend(text.map(Into::into));
        self
    }
}

/// The errors and warnings about one source text.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    errors_left_out: bool,
    actual_language: Option<Language>,
    /// While the remains of a broken statement are checked, the offset up to which its text can be trusted.
    trusted_until: Option<u32>,
}

impl Diagnostics {
    /// Begins or ends the checking of what remains of a broken statement. Its types mean little, so all that is
    /// reported of it is a missing name in the part that can be trusted. Gives the setting that was in force.
    pub(crate) fn trust_until(&mut self, offset: Option<u32>) -> Option<u32> {
        std::mem::replace(&mut self.trusted_until, offset)
    }

    pub(crate) fn trusts(&self, span: Span) -> bool {
        self.trusted_until.is_none_or(|offset| span.end <= offset)
    }

    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        if self.trusted_until.is_none() {
            self.insist(diagnostic);
        }
    }

    pub(crate) fn push_if(&mut self, diagnostic: Option<Diagnostic>) {
        if let Some(diagnostic) = diagnostic {
            self.push(diagnostic);
        }
    }

    /// Reports something even in a broken statement.
    pub(crate) fn insist(&mut self, diagnostic: Diagnostic) {
        let list = if diagnostic.is_error {
            &mut self.errors
        } else {
            &mut self.warnings
        };
        let is_same_mistake = |first: &&mut Diagnostic| {
            diagnostic.repeats.is_some() && first.message == diagnostic.message
        };
        if let Some(Diagnostic {
            repeats: Some(repeats),
            ..
        }) = list.iter_mut().find(is_same_mistake)
        {
            if repeats.len() < MAX_REPEATS {
                repeats.push(diagnostic);
            }
        } else if list.len() < MAX_DIAGNOSTICS {
            list.push(diagnostic);
        } else {
            self.errors_left_out |= diagnostic.is_error;
        }
    }

    /// Reports a failure, or passes on a success.
    pub(crate) fn take<T>(&mut self, result: Checked<T>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(error) => self.fail(error),
        }
    }

    /// Reports an error, and gives the `None` that stands for what has it.
    pub(crate) fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.push(error);
        None
    }

    /// Adds those of another text's diagnostics that have a `place` in this one, if each `is_wanted` there.
    pub(crate) fn take_over(
        &mut self,
        others: &Self,
        place: impl Fn(Span) -> Option<Span>,
        is_wanted: impl Fn(&Diagnostic) -> bool,
    ) {
        let all = others.errors.iter().chain(&others.warnings);
        for diagnostic in all.flat_map(Diagnostic::occurrences) {
            if let Some(moved) = diagnostic.moved(&place)
                && is_wanted(&moved)
            {
                self.push(moved);
            }
        }
        self.errors_left_out |= others.errors_left_out;
    }

    pub(crate) fn for_a_run(mut self) -> Self {
        self.warnings.retain(|warning| !warning.is_for_checks_only);
        self
    }

    /// A mistake that recurs is given at each of its places.
    pub(crate) fn each_error(&self) -> impl Iterator<Item = &Diagnostic> {
        self.errors.iter().flat_map(Diagnostic::occurrences)
    }

    pub(crate) fn places_of_errors(&self) -> impl Iterator<Item = Span> {
        self.each_error().map(Diagnostic::span)
    }

    pub(crate) fn first_error(&self) -> Option<&Diagnostic> {
        self.errors.first()
    }

    pub(crate) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Whether further errors would not be shown, so that looking for them is wasted.
    pub(crate) fn is_full(&self) -> bool {
        self.errors_left_out
    }

    /// Replaces the errors that come of reading a text in the wrong language with one that says so.
    pub(crate) fn into_wrong_language(
        self,
        source: &Source,
        expected: Language,
        found: Language,
    ) -> Self {
        let first = self.places_of_errors().min().unwrap_or_default();
        let error = Diagnostic::error(
            first,
            format!("`{}` holds {found}, not {expected}", source.file_name()),
        );
        Self {
            errors: vec![error],
            actual_language: Some(found),
            ..Self::default()
        }
    }

    /// The language that the source is in, if it was refused for not being in the one asked for.
    pub fn actual_language(&self) -> Option<Language> {
        self.actual_language
    }

    /// Whether there is neither an error nor a warning.
    pub fn is_empty(&self) -> bool {
        self.errors.is_empty() && self.warnings.is_empty()
    }

    /// The errors alone.
    #[must_use]
    pub fn without_warnings(mut self) -> Self {
        self.warnings.clear();
        self
    }

    /// The same, with each warning made an error.
    #[must_use]
    pub fn with_warnings_as_errors(mut self) -> Self {
        for mut warning in self.warnings.drain(..) {
            warning.is_error = true;
            self.errors.push(warning);
        }
        self
    }

    fn in_source_order(&self) -> Vec<&Diagnostic> {
        let mut all: Vec<_> = self.errors.iter().chain(&self.warnings).collect();
        all.sort_by_key(|diagnostic| diagnostic.span().start);
        all
    }

    /// What to say last, if errors were left out.
    fn apology(&self) -> Option<String> {
        self.errors_left_out
            .then(|| format!("too many errors; stopped after {MAX_DIAGNOSTICS}"))
    }
}
