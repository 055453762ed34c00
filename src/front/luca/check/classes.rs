//! Classes: their members, their slots, and the rule for overriding.

use super::declarations::Forward;
use super::{Checker, UNKNOWN, Wanted};
use crate::diagnostic::{Diagnostic, types_too_deep};
use crate::front::index::Kind;
use crate::front::luca::syntax::{Declaration, Name, Procedure, Typed};
use crate::front::scopes::{DECLARED_TWICE, Declared, duplicate};
use crate::limits::MAX_TYPE_DEPTH;
use crate::lvm::symbol::{SymbolId, SymbolKind, TypeDef};

impl<'a, 'b> Checker<'a, 'b> {
    fn ancestors(&self, class: SymbolId) -> impl Iterator<Item = SymbolId> {
        let parent = |&class: &SymbolId| match *self.definition(class) {
            TypeDef::Class { parent, .. } if class != SymbolId::OBJECT => Some(parent),
            _ => None,
        };
        std::iter::successors(Some(class), parent)
    }

    /// Whether `class` is `ancestor` or a subclass of it, or might be but for an error.
    pub(super) fn extends(&self, class: SymbolId, ancestor: SymbolId) -> bool {
        self.is_class(class)
            && self.is_class(ancestor)
            && self
                .ancestors(class)
                .any(|it| it == ancestor || self.incomplete.contains(&it))
    }

    pub(super) fn class_named(&mut self, name: Name<'a>) -> Option<SymbolId> {
        let symbol = self.lookup(name, Wanted::Type)?;
        if self.is_class(symbol) {
            Some(symbol)
        } else {
            self.fail(self.not_a("a class", name, symbol))
        }
    }

    fn superclass(&mut self, class: Name<'a>, parent: Name<'a>) -> Option<SymbolId> {
        if parent.text == class.text && self.scopes.get(self.globals, parent.text).is_none() {
            return self.fail(Diagnostic::error(
                parent.span,
                format!("the class `{}` extends itself", class.text),
            ));
        }
        let symbol = self.class_named(parent)?;
        if self.ancestors(symbol).count() > MAX_TYPE_DEPTH {
            return self.fail(types_too_deep(parent.span));
        }
        Some(symbol)
    }

    pub(super) fn class(
        &mut self,
        declaration: &Declaration<'a>,
        parent: Option<Name<'a>>,
        fields: &[Typed<'a>],
        methods: &'b [Procedure<'a>],
        forward: &mut Forward<'a>,
    ) {
        let known_parent = parent.map_or(Some(SymbolId::OBJECT), |parent| {
            self.superclass(declaration.name, parent)
        });
        let parent = known_parent.unwrap_or(SymbolId::OBJECT);
        let class = self.declare(
            declaration,
            Some(SymbolKind::Type(TypeDef::Class {
                members: Vec::new(),
                parent,
            })),
        );
        if known_parent.is_none() || self.incomplete.contains(&parent) {
            self.incomplete.insert(class);
        }
        self.members
            .insert(class, self.scopes.open_members(Some(self.members[&parent])));
        self.slot_counts
            .insert(class, self.slot_counts.get(&parent).copied().unwrap_or(0));

        let mut members = Vec::new();
        for field in fields {
            let symbol = self.add(
                field.name,
                SymbolKind::Field {
                    ty: UNKNOWN,
                    parent: class,
                },
            );
            self.add_member(
                class,
                field.name,
                field.declared_as(Kind::Field),
                symbol,
                None,
            );
            forward.push((symbol, field.ty));
            members.push(symbol);
        }
        members.extend(
            methods
                .iter()
                .map(|method| self.method(class, parent, method)),
        );
        self.builder
            .define(class, SymbolKind::Type(TypeDef::Class { members, parent }));
    }

    /// Only a method may take the name of an inherited member, the one that it `overrides`.
    fn add_member(
        &mut self,
        class: SymbolId,
        name: Name<'a>,
        declared: Declared<'a>,
        symbol: SymbolId,
        overrides: Option<SymbolId>,
    ) {
        match self.scopes.find(self.members[&class], name) {
            Some((other, first)) if Some(other) != overrides => {
                self.diagnostics
                    .push(duplicate(name.text, name.span, first, DECLARED_TWICE))
            }
            _ => self.bind(self.members[&class], declared, symbol),
        }
    }

    fn method(&mut self, class: SymbolId, parent: SymbolId, syntax: &'b Procedure<'a>) -> SymbolId {
        let inherited = self
            .scopes
            .find(self.members[&parent], syntax.name)
            .and_then(|(member, _)| match *self.builder.kind(member) {
                SymbolKind::Method {
                    slot, procedure, ..
                } => Some((member, slot, procedure)),
                _ => None,
            });
        let slot_count = self.slot_counts.entry(class).or_default();
        let slot = match inherited {
            Some((_, slot, _)) => slot,
            None => {
                *slot_count += 1;
                *slot_count - 1
            }
        };
        let method = self.add(syntax.name, SymbolKind::empty_procedure());
        let procedure = self.add(syntax.name, SymbolKind::empty_procedure());
        self.builder.define(
            method,
            SymbolKind::Method {
                slot,
                procedure,
                parent: class,
            },
        );
        self.add_member(
            class,
            syntax.name,
            Declared::new(syntax.name, Kind::Method, syntax.extent),
            method,
            inherited.map(|(member, ..)| member),
        );
        self.procedure(procedure, syntax, Some(class));
        if let Some((_, _, overridden)) = inherited {
            self.check_override(syntax.name, procedure, overridden);
        }
        method
    }

    /// The type and mode of each formal but SELF, unless an error hides one.
    fn signature(&self, method: SymbolId) -> Option<Vec<(SymbolId, bool)>> {
        let formal = |&formal: &SymbolId| match *self.builder.kind(formal) {
            SymbolKind::Formal { ty, is_var, .. } if ty != UNKNOWN => Some((ty, is_var)),
            _ => None,
        };
        if self.incomplete.contains(&method) {
            return None;
        }
        self.builder.formals(method)[1..]
            .iter()
            .map(formal)
            .collect()
    }

    fn check_override(&mut self, name: Name<'a>, own: SymbolId, overridden: SymbolId) {
        let (Some(found), Some(expected)) = (self.signature(own), self.signature(overridden))
        else {
            return;
        };
        if found == expected {
            return;
        }
        let shown = |formals: Vec<(SymbolId, bool)>| {
            let show = |(ty, is_var)| {
                format!(
                    "{}{}",
                    if is_var { "VAR " } else { "" },
                    self.builder.name(ty)
                )
            };
            formals.into_iter().map(show).collect::<Vec<_>>().join("; ")
        };
        let error = Diagnostic::error(
            name.span,
            format!("`{}` overrides a method with another signature", name.text),
        )
        .label(format!(
            "expected ({}), found ({})",
            shown(expected),
            shown(found)
        ))
        .also(self.span_of(overridden), "the method that it overrides");
        self.diagnostics.push(error);
    }
}
