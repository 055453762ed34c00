//! A checker's side of the name index: it declares names and looks them up, and gets its own meaning of each.

use std::collections::HashSet;

use index_vec::IndexVec;

use super::cursor::Reading;
use super::index::{
    Definition, DefinitionId, Extent, Kind, Mention, NameIndex, Role, Scope, ScopeId,
};
use super::terminal::Terminal;
use super::token::{self, Token};
use crate::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::source::Span;
use crate::wording::closest;

pub const DECLARED_TWICE: &str = "this name is already declared";

/// A name that is being declared.
#[derive(Clone, Copy)]
pub struct Declared<'a> {
    pub text: &'a str,
    pub span: Span,
    pub kind: Kind,
    pub extent: Extent,
}

impl<'a> Declared<'a> {
    pub fn new(name: Token<'a>, kind: Kind, extent: Extent) -> Self {
        Self {
            text: name.text,
            span: name.span,
            kind,
            extent,
        }
    }

    /// One that the language declares, and the text does not.
    pub fn built_in(text: &'a str, kind: Kind) -> Self {
        Self {
            text,
            span: Span::default(),
            kind,
            extent: Extent::default(),
        }
    }
}

pub struct Scopes<'a, 'i, T> {
    index: &'i mut NameIndex,
    meanings: IndexVec<DefinitionId, T>,
    reading: Reading<'a>,
    reported: HashSet<(ScopeId, &'a str)>,
}

impl<'a, 'i, T: Copy> Scopes<'a, 'i, T> {
    /// The index must be empty.
    pub fn new(reading: Reading<'a>, index: &'i mut NameIndex) -> Self {
        Self {
            index,
            meanings: IndexVec::new(),
            reading,
            reported: HashSet::new(),
        }
    }

    pub fn open(&mut self, scope: Scope) -> ScopeId {
        self.index.scopes.push(scope)
    }

    /// For the members of a record or a class, which may inherit more.
    pub fn open_members(&mut self, parent: Option<ScopeId>) -> ScopeId {
        self.open(Scope {
            parent,
            ..Scope::default()
        })
    }

    /// For a program whose global names come before their uses.
    pub fn open_globals(&mut self) -> ScopeId {
        self.open(Scope {
            is_ordered: true,
            reach: Some(Span::EVERYTHING),
            ..Scope::default()
        })
    }

    /// The first declaration of a name stands. `message` heads the error for a second.
    pub fn declare(
        &mut self,
        scope: ScopeId,
        name: Declared<'a>,
        meaning: T,
        message: &str,
    ) -> Checked<()> {
        if let Some((_, first)) = self.get(scope, name.text) {
            return Err(duplicate(name.text, name.span, first, message));
        }
        let namesake = match name.kind {
            Kind::Method | Kind::Result => self.index.resolve(scope, name.text, name.span.start),
            _ => None,
        };
        let id = self.index.definitions.push(Definition {
            name: name.text.to_owned(),
            kind: name.kind,
            span: name.span,
            extent: name.extent,
            namesake,
        });
        self.meanings.push(meaning);
        self.index.scopes[scope]
            .names
            .insert(name.text.to_owned(), id);
        if name.span != Span::default() && name.kind != Kind::Result {
            self.note(name.span, id, Role::Declaration);
        }
        Ok(())
    }

    fn note(&mut self, span: Span, id: DefinitionId, role: Role) {
        let definition = Some(id);
        let mention = Mention {
            span,
            definition,
            role,
        };
        self.index.mentions.insert(span.start, mention);
    }

    fn entry(&self, id: DefinitionId) -> (T, Span) {
        (self.meanings[id], self.index.definitions[id].span)
    }

    /// What this very scope has declared so far, and where.
    pub fn get(&self, scope: ScopeId, name: &str) -> Option<(T, Span)> {
        Some(self.entry(*self.index.scopes[scope].names.get(name)?))
    }

    /// What a name would mean in a scope. It does not count as a use.
    pub fn find(&self, scope: ScopeId, name: Token<'_>) -> Option<(T, Span)> {
        Some(self.entry(self.index.resolve(scope, name.text, name.span.start)?))
    }

    /// Like `find`, for a use of the name.
    pub fn look_up(&mut self, scope: ScopeId, name: Token<'_>) -> Option<(T, Span)> {
        let id = self.index.resolve(scope, name.text, name.span.start)?;
        self.note(name.span, id, Role::Read);
        Some(self.entry(id))
    }

    /// Like `get`, for a use of the name.
    pub fn look_up_here(&mut self, scope: ScopeId, name: Token<'_>) -> Option<(T, Span)> {
        let id = *self.index.scopes[scope].names.get(name.text)?;
        self.note(name.span, id, Role::Read);
        Some(self.entry(id))
    }

    /// Like `look_up`, for a name after a `.` or an `@`.
    pub fn select(&mut self, members: ScopeId, name: Token<'_>) -> Option<(T, Span)> {
        self.index.selections.insert(name.span.start, members);
        self.look_up(members, name)
    }

    /// Says more of a name that has been looked up.
    pub fn note_role(&mut self, name: Token<'_>, role: Role) {
        if let Some(mention) = self.index.mentions.get_mut(&name.span.start) {
            mention.role = role;
        }
    }

    /// Reports, once for each scope, a name that is not to be found from there. It suggests one that is, and whose kind
    /// `is_wanted`.
    pub fn report_missing(
        &mut self,
        scope: ScopeId,
        name: Token<'a>,
        is_wanted: impl Fn(Kind) -> bool,
        error: Diagnostic,
        diagnostics: &mut Diagnostics,
    ) {
        if self.reading.skipped.contains(name.text)
            || !diagnostics.trusts(name.span)
            || diagnostics.is_full()
            || !self.reported.insert((scope, name.text))
        {
            return;
        }
        let visible = self
            .index
            .visible(scope, name.span.start)
            .map(|id| &self.index.definitions[id]);
        let candidates = visible.filter(|it| is_wanted(it.kind)).map(|it| &*it.name);
        let error = error.of_missing_name();
        diagnostics.insist(match closest(name.text, candidates) {
            Some(meant) => error
                .help_instead(format!("did you mean `{meant}`?"))
                .guess(name.span, meant),
            None => error,
        });
    }

    /// Enters the names that an error has kept from being looked up.
    pub fn close(self) {
        for [before, name] in self.reading.tokens.array_windows() {
            if name.kind == token::Kind::Name && !before.is(Terminal::Program) {
                self.index
                    .mentions
                    .entry(name.span.start)
                    .or_insert(Mention {
                        span: name.span,
                        definition: None,
                        role: Role::Read,
                    });
            }
        }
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
