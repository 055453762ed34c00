//! Nested tables of names, and the errors for a name that is missing or declared twice.

use std::collections::{HashMap, HashSet};

use index_vec::{IndexVec, define_index_type};

use super::cursor::SkippedNames;
use super::token::Token;
use crate::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::source::Span;
use crate::wording::suggestion;

pub const DECLARED_TWICE: &str = "this name is already declared";

define_index_type! {
    /// A table of names.
    pub struct ScopeId = u32;
}

pub struct Scopes<'a, T> {
    tables: IndexVec<ScopeId, Table<'a, T>>,
    skipped: SkippedNames<'a>,
    reported: HashSet<(ScopeId, &'a str)>,
}

struct Table<'a, T> {
    parent: Option<ScopeId>,
    entries: HashMap<&'a str, (T, Span)>,
}

impl<'a, T: Copy> Scopes<'a, T> {
    pub fn new(skipped: SkippedNames<'a>) -> Self {
        Self {
            tables: IndexVec::new(),
            skipped,
            reported: HashSet::new(),
        }
    }

    pub fn open(&mut self, parent: Option<ScopeId>) -> ScopeId {
        self.tables.push(Table {
            parent,
            entries: HashMap::new(),
        })
    }

    /// The first declaration of a name stands. `message` heads the error for a second.
    pub fn declare(
        &mut self,
        scope: ScopeId,
        name: &'a str,
        span: Span,
        meaning: T,
        message: &str,
    ) -> Checked<()> {
        match *self.tables[scope]
            .entries
            .entry(name)
            .or_insert((meaning, span))
        {
            (_, first) if first == span => Ok(()),
            (_, first) => Err(duplicate(name, span, first, message)),
        }
    }

    /// The scope and those around it.
    pub fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&scope| self.tables[scope].parent)
    }

    pub fn get(&self, scope: ScopeId, name: &str) -> Option<(T, Span)> {
        self.tables[scope].entries.get(name).copied()
    }

    pub fn find(&self, scope: ScopeId, name: &str) -> Option<(T, Span)> {
        self.outwards(scope).find_map(|scope| self.get(scope, name))
    }

    /// Reports, once for each scope, a name that is in none of `searched`, and suggests one that is, and
    /// that `is_wanted`.
    pub fn report_missing(
        &mut self,
        searched: &[ScopeId],
        name: Token<'a>,
        is_wanted: impl Fn(T) -> bool,
        error: Diagnostic,
        diagnostics: &mut Diagnostics,
    ) {
        if self.skipped.contains(name.text)
            || !self.reported.insert((searched[0], name.text))
            || diagnostics.is_full()
        {
            return;
        }
        let scopes = searched.iter().flat_map(|&scope| self.outwards(scope));
        let entries = scopes.flat_map(|scope| &self.tables[scope].entries);
        let wanted = entries
            .filter(|(_, (meaning, _))| is_wanted(*meaning))
            .map(|(name, _)| *name);
        diagnostics.push(match suggestion(name.text, wanted) {
            Some(similar_name) => error.help_instead(similar_name),
            None => error,
        });
    }
}

pub fn duplicate(name: &str, span: Span, first: Span, message: &str) -> Diagnostic {
    let label = if first == Span::default() {
        format!("`{name}` is predeclared")
    } else {
        format!("`{name}` is declared again here")
    };
    Diagnostic::error(span, message)
        .label(label)
        .also(first, "first declared here")
}
