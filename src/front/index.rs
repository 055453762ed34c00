//! The name index: every definition, every scope, and what each name in the text stands for.
//!
//! The checkers fill it as they look names up, and it is kept when there are errors. Warnings of unused names, spelling
//! hints and an editor's questions are all answered from it.

use std::collections::{BTreeMap, HashMap};

use index_vec::{IndexVec, define_index_type};

use crate::source::Span;

define_index_type! {
    /// One declaration of a name.
    pub struct DefinitionId = u32;
}

define_index_type! {
    /// A table of names.
    pub struct ScopeId = u32;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Kind {
    Variable,
    Formal {
        is_var: bool,
    },
    /// In NQC, the variable that has its function's name.
    Result,
    Constant,
    Type,
    Class,
    Field,
    Procedure,
    Method,
}

#[doc(hidden)]
impl Kind {
    pub fn is_type(self) -> bool {
        matches!(self, Self::Type | Self::Class)
    }

    pub fn is_callable(self) -> bool {
        matches!(self, Self::Procedure | Self::Method)
    }

    pub fn is_value(self) -> bool {
        !self.is_type() && !self.is_callable()
    }
}

/// Where a declaration is in the text. That of a predeclared name is empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    /// Without any body: what a reader needs to use the name.
    pub heading: Span,
    pub whole: Span,
}

impl Extent {
    pub fn without_body(whole: Span) -> Self {
        Self {
            heading: whole,
            whole,
        }
    }
}

#[derive(Debug)]
pub struct Definition {
    pub name: String,
    pub kind: Kind,
    /// Of the name.
    pub span: Span,
    pub extent: Extent,
    /// The method that it overrides, or the function whose result it is. They must keep one name.
    pub namesake: Option<DefinitionId>,
}

#[derive(Debug, Default)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    /// For a method, the members of its class, which are searched before the parent.
    pub members: Option<ScopeId>,
    /// Its names can be used only after their declarations.
    pub is_ordered: bool,
    /// The text in which its names are visible. The members of a record or a class have none.
    pub reach: Option<Span>,
    pub names: HashMap<String, DefinitionId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Declaration,
    /// Any use that is none of the others.
    Read,
    Assignment,
    /// It is the actual for the VAR formal that is declared at this offset.
    PassedAsVar(u32),
}

/// A name in the text.
#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub span: Span,
    /// `None` if it is not declared, or stands where an error has kept it from being looked up.
    pub definition: Option<DefinitionId>,
    pub role: Role,
}

#[derive(Debug, Default)]
pub struct NameIndex {
    pub definitions: IndexVec<DefinitionId, Definition>,
    pub scopes: IndexVec<ScopeId, Scope>,
    /// By where they start.
    pub mentions: BTreeMap<u32, Mention>,
    /// For each name after a `.` or an `@`, or the gap where one is missing, the members among which it is looked for.
    pub selections: BTreeMap<u32, ScopeId>,
}

impl NameIndex {
    /// A scope and those around it, in the order in which a name is looked for.
    fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = &Scope> {
        let chain = |first: Option<ScopeId>| {
            let ids = std::iter::successors(first, |&id| self.scopes[id].parent);
            ids.map(|id| &self.scopes[id])
        };
        chain(Some(scope)).flat_map(move |scope| std::iter::once(scope).chain(chain(scope.members)))
    }

    fn is_visible(&self, scope: &Scope, id: DefinitionId, offset: u32) -> bool {
        !scope.is_ordered || self.definitions[id].span.start <= offset
    }

    /// What a name would mean in a scope, if it were written at `offset`.
    pub fn resolve(&self, scope: ScopeId, name: &str, offset: u32) -> Option<DefinitionId> {
        self.outwards(scope).find_map(|scope| {
            let id = *scope.names.get(name)?;
            self.is_visible(scope, id, offset).then_some(id)
        })
    }

    /// All that can be named in a scope at `offset`, the innermost first. Of two with one name, the first hides the other.
    pub fn visible(&self, scope: ScopeId, offset: u32) -> impl Iterator<Item = DefinitionId> {
        self.outwards(scope).flat_map(move |scope| {
            let mut ids = Vec::from_iter(scope.names.values().copied());
            ids.retain(|&id| self.is_visible(scope, id, offset));
            ids.sort_unstable();
            ids
        })
    }

    /// The innermost scope around a place in the text.
    pub fn scope_at(&self, offset: u32) -> Option<ScopeId> {
        let reaches = self
            .scopes
            .iter_enumerated()
            .filter_map(|(id, scope)| Some((id, scope.reach?)));
        let around = reaches.filter(|(_, reach)| (reach.start..=reach.end).contains(&offset));
        around
            .max_by_key(|(_, reach)| reach.start)
            .map(|(id, _)| id)
    }

    /// The name that has this offset in it, or ends there.
    pub fn mention_at(&self, offset: u32) -> Option<Mention> {
        let (_, mention) = self.mentions.range(..=offset).next_back()?;
        (offset <= mention.span.end).then_some(*mention)
    }

    pub fn mentions_in(&self, span: Span) -> impl Iterator<Item = &Mention> {
        self.mentions
            .range(span.start..span.end.max(span.start))
            .map(|(_, mention)| mention)
    }

    /// The formals that a procedure's heading declares.
    pub fn formals(&self, procedure: DefinitionId) -> impl Iterator<Item = &Definition> {
        let mentions = self.mentions_in(self.definitions[procedure].extent.heading);
        let declared = mentions
            .filter(|it| it.role == Role::Declaration)
            .filter_map(|it| it.definition);
        declared
            .map(|id| &self.definitions[id])
            .filter(|it| matches!(it.kind, Kind::Formal { .. }))
    }

    /// The one that stands for a definition and all its namesakes.
    pub fn family(&self, id: DefinitionId) -> DefinitionId {
        let elders = std::iter::successors(Some(id), |&id| self.definitions[id].namesake);
        elders.last().unwrap_or(id)
    }
}
