//! What is legal and almost surely wrong, in any of the languages. Each front end shows its typed tree to this.

use std::collections::HashMap;
use std::hash::Hash;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::machine::{Arithmetic, Constant};
use crate::source::Span;

/// A `Name` is whatever stands for a variable or a procedure.
pub struct Suspects<Name> {
    uses: HashMap<Name, Uses>,
    warnings: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Default)]
struct Uses {
    is_read: bool,
    first_assignment: Option<Span>,
}

impl<Name: Eq + Hash> Suspects<Name> {
    pub fn new() -> Self {
        Self {
            uses: HashMap::new(),
            warnings: Vec::new(),
        }
    }

    /// A procedure is read when another calls it.
    pub fn note_read(&mut self, name: Name) {
        self.uses.entry(name).or_default().is_read = true;
    }

    pub fn note_assignment(&mut self, name: Name, span: Span) {
        self.uses
            .entry(name)
            .or_default()
            .first_assignment
            .get_or_insert(span);
    }

    pub fn is_used(&self, name: &Name) -> bool {
        self.uses.contains_key(name)
    }

    pub fn is_only_assigned(&self, name: &Name) -> bool {
        self.uses.get(name).is_some_and(|uses| !uses.is_read)
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }

    pub fn check_index(&mut self, index: i64, span: Span, low: i64, high: i64) {
        if !(low..=high).contains(&index) {
            let warning = Diagnostic::warning(span, format!("the index {index} is out of range"));
            self.warn(warning.label(format!("this array's indices run from {low} to {high}")));
        }
    }

    pub fn check_operand(&mut self, operator: Arithmetic, operand: &Constant, span: Span) {
        let divides = matches!(operator, Arithmetic::Divide | Arithmetic::Remainder);
        let is_zero = match *operand {
            Constant::Integer(value) => value == 0,
            Constant::Real(value) => value == 0.0,
            _ => false,
        };
        if divides && is_zero {
            self.warn(
                Diagnostic::warning(span, "division by zero").label("the program will stop here"),
            );
        }
    }

    /// `advice` says how the caller could get the value.
    pub fn check_value_formal(&mut self, name: &Name, text: &str, declared: Span, advice: String) {
        let uses = self.uses.get(name).copied().unwrap_or_default();
        if let Some(assignment) = uses.first_assignment
            && !uses.is_read
        {
            let warning =
                Diagnostic::warning(assignment, format!("the value given to `{text}` is lost"))
                    .label("this changes only a copy, which nothing reads")
                    .also(declared, "passed by value");
            self.warn(warning.help(advice));
        }
    }

    /// `kind` is "variable", say.
    pub fn check_used(&mut self, name: &Name, kind: &str, text: &str, declared: Span) {
        if !self.is_used(name) && !text.starts_with('_') {
            self.warn(Diagnostic::warning(
                declared,
                format!("the {kind} `{text}` is never used"),
            ));
        }
    }

    pub fn report(self, diagnostics: &mut Diagnostics) {
        let mut warnings = self.warnings;
        warnings.sort_by_key(Diagnostic::span);
        for warning in warnings {
            diagnostics.push(warning);
        }
    }
}
