//! Designators: a name, and the selectors that lead from it to a part.

use super::constants::not_constant;
use super::{Checker, UNKNOWN, Wanted};
use crate::diagnostic::Diagnostic;
use crate::front::index::Role;
use crate::front::luca::syntax::{self, Designator, Name};
use crate::front::luca::tree::{Expr, ExprKind, Place, Selector, Step};
use crate::lvm::symbol::{SymbolId, SymbolKind, TypeDef};
use crate::machine::Constant;
use crate::source::Span;

type Selectors<'s, 'a> = &'s [(syntax::Selector<'a>, Span)];

impl Place {
    fn select(mut self, selector: Selector, ty: SymbolId, span: Span) -> Option<Self> {
        self.steps.push(Step {
            selector,
            from: self.ty,
            span,
        });
        (ty != UNKNOWN).then_some(Self {
            ty,
            span: self.span.to(span),
            ..self
        })
    }

    pub(super) fn load(self) -> Expr {
        Expr {
            ty: self.ty,
            span: self.span,
            kind: ExprKind::Load(self),
        }
    }
}

impl<'a> Checker<'a, '_> {
    pub(super) fn designated_value(&mut self, designator: &Designator<'a>) -> Option<Expr> {
        if self.is_end_of_input(designator.name) && designator.selectors.is_empty() {
            return Some(Expr {
                kind: ExprKind::AtEnd,
                ty: SymbolId::BOOLEAN,
                span: designator.name.span,
            });
        }
        let symbol = self.lookup(designator.name, Wanted::Value);
        let constant = match symbol.map(|symbol| self.builder.kind(symbol)) {
            Some(SymbolKind::Const { ty, value }) => {
                let constant = (*ty, value.clone());
                let used = symbol.map(|symbol| (designator.name.span, symbol));
                self.builder.debug.constant_uses.extend(used);
                Some(constant)
            }
            Some(&SymbolKind::Enum { ty, value }) => Some((ty, Constant::Integer(value))),
            _ => None,
        };
        match constant {
            Some((ty, value)) if designator.selectors.is_empty() => Some(Expr {
                kind: ExprKind::Constant(value),
                ty,
                span: designator.name.span,
            }),
            _ => self
                .selected(symbol, designator.name, &designator.selectors)
                .map(Place::load),
        }
    }

    pub(super) fn place(&mut self, name: Name<'a>, selectors: Selectors<'_, 'a>) -> Option<Place> {
        let symbol = self.lookup(name, Wanted::Value);
        self.selected(symbol, name, selectors)
    }

    /// A place that can be given a value, which the result of a cast cannot.
    pub(super) fn assignable(&mut self, designator: &Designator<'a>) -> Option<Place> {
        let place = self.place(designator.name, &designator.selectors)?;
        match place.steps.last() {
            Some(&Step {
                selector: Selector::Cast(_),
                span,
                ..
            }) => self.fail(
                Diagnostic::error(span, "a cast is not a variable")
                    .label("it cannot be assigned to or passed as VAR"),
            ),
            _ => Some(place),
        }
    }

    /// Notes what a statement does to a variable. To store through a reference is only to read that.
    pub(super) fn note_role(&mut self, designator: &Designator<'a>, role: Role) {
        let is_in_variable = |(selector, _): &_| {
            matches!(
                selector,
                syntax::Selector::Index(_) | syntax::Selector::Field(_)
            )
        };
        if designator.selectors.iter().all(is_in_variable) {
            self.scopes.note_role(designator.name, role);
        }
    }

    /// SELF, as if it were written at `span`.
    pub(super) fn own_object(&self, span: Span) -> Option<Place> {
        let variable = *self.builder.formals(self.context.procedure).first()?;
        Some(Place {
            variable,
            steps: Vec::new(),
            ty: self.context.class?,
            span,
        })
    }

    fn selected(
        &mut self,
        symbol: Option<SymbolId>,
        name: Name<'a>,
        selectors: Selectors<'_, 'a>,
    ) -> Option<Place> {
        let mut place = symbol.and_then(|symbol| self.root(symbol, name));
        for (selector, span) in selectors {
            // An index may have errors of its own, whatever came before it.
            let index = if let syntax::Selector::Index(index) = selector {
                self.value_of(index, SymbolId::INTEGER)
            } else {
                None
            };
            place = place.and_then(|place| self.step(place, selector, index, *span));
        }
        place
    }

    fn root(&mut self, variable: SymbolId, name: Name<'a>) -> Option<Place> {
        match *self.builder.kind(variable) {
            SymbolKind::Variable { .. } | SymbolKind::Formal { .. } | SymbolKind::Field { .. }
                if self.is_in_constant =>
            {
                self.fail(not_constant(name.span).also(self.span_of(variable), "it is a variable"))
            }
            SymbolKind::Formal {
                ty, is_var: false, ..
            } if self.is_aggregate(ty) => Some(Place {
                variable: self.local_copy(variable, name),
                steps: Vec::new(),
                ty,
                span: name.span,
            }),
            SymbolKind::Variable { ty } | SymbolKind::Formal { ty, .. } => (ty != UNKNOWN)
                .then_some(Place {
                    variable,
                    steps: Vec::new(),
                    ty,
                    span: name.span,
                }),
            SymbolKind::Field { ty, .. } => {
                self.own_object(name.span)?
                    .select(Selector::ObjectField(variable), ty, name.span)
            }
            SymbolKind::Procedure { .. } | SymbolKind::Method { .. } => {
                let error = self.not_a("a variable", name, variable);
                self.fail(
                    error
                        .help("a procedure has no result; it passes one back through a VAR formal"),
                )
            }
            _ => self.fail(self.not_a("a variable", name, variable)),
        }
    }

    /// An array or record passed by value is used through a local copy, which is made only if it is needed.
    fn local_copy(&mut self, formal: SymbolId, name: Name<'a>) -> SymbolId {
        let SymbolKind::Formal {
            ty,
            mut copy,
            number,
            is_var,
        } = *self.builder.kind(formal)
        else {
            return formal;
        };
        if copy == SymbolId::NO_SYMBOL {
            let name = format!("${}_copy", name.text);
            let span = self.span_of(formal);
            copy = self.builder.add_symbol(
                &name,
                span,
                self.context.procedure,
                SymbolKind::Variable { ty },
            );
            self.builder.define(
                formal,
                SymbolKind::Formal {
                    ty,
                    copy,
                    number,
                    is_var,
                },
            );
        }
        copy
    }

    fn step(
        &mut self,
        place: Place,
        selector: &syntax::Selector<'a>,
        index: Option<Expr>,
        span: Span,
    ) -> Option<Place> {
        let (selector, ty) = match (selector, self.definition(place.ty)) {
            (syntax::Selector::Index(_), &TypeDef::Array { element, .. }) => {
                (Selector::Index(index?), element)
            }
            (syntax::Selector::Follow, &TypeDef::Ref { target }) => (Selector::Follow, target),
            (&syntax::Selector::Field(name), TypeDef::Record { .. }) => {
                self.field(place.ty, name, Selector::Field)?
            }
            (&syntax::Selector::Member(name), TypeDef::Class { .. }) => {
                self.field(place.ty, name, Selector::ObjectField)?
            }
            (&syntax::Selector::Cast(name), TypeDef::Class { .. }) => self
                .class_named(name)
                .map(|class| (Selector::Cast(class), class))?,
            _ => return self.fail(self.wrong_selector(&place, selector, span)),
        };
        place.select(selector, ty, span)
    }

    pub(super) fn wrong_selector(
        &self,
        place: &Place,
        selector: &syntax::Selector<'a>,
        span: Span,
    ) -> Diagnostic {
        let (message, name) = match selector {
            syntax::Selector::Index(_) => ("only an array can be indexed", None),
            syntax::Selector::Field(name) => ("`.` needs a record", Some(name.text)),
            syntax::Selector::Member(name) => ("`@` needs an object", Some(name.text)),
            syntax::Selector::Cast(_) => ("only an object can be cast", None),
            syntax::Selector::Follow => ("`^` needs a pointer", None),
        };
        let help = match (self.definition(place.ty), name) {
            (TypeDef::Record { .. }, Some(name)) => Some(format!("for a record, write `.{name}`")),
            (TypeDef::Class { .. }, Some(name)) => Some(format!("for an object, write `@{name}`")),
            (TypeDef::Class { .. }, None) => Some("an object's field is `o@field`".to_owned()),
            (TypeDef::Array { .. }, Some(_)) => Some(
                "an array has only elements, as in `a[0]`; name its length with a `CONST`"
                    .to_owned(),
            ),
            (TypeDef::Ref { .. }, _) => Some("follow the pointer first, with `^`".to_owned()),
            _ => None,
        };
        Diagnostic::error(span, message)
            .also(
                place.span,
                format!("this has the type {}", self.shown(place.ty)),
            )
            .help_if(help)
    }

    pub(super) fn member(&mut self, owner: SymbolId, name: Name<'a>) -> Option<SymbolId> {
        let scope = self.members[&owner];
        let member = self.scopes.select(scope, name).map(|(member, _)| member);
        if member.is_none() && !self.incomplete.contains(&owner) {
            let what = if self.is_class(owner) {
                "field or method"
            } else {
                "field"
            };
            let error = Diagnostic::error(
                name.span,
                format!("{} has no {what} `{}`", self.shown(owner), name.text),
            );
            self.scopes.report_missing(
                scope,
                name,
                |_| true,
                error.also(self.span_of(owner), "declared here"),
                self.diagnostics,
            );
        }
        member
    }

    fn field(
        &mut self,
        owner: SymbolId,
        name: Name<'a>,
        selector: fn(SymbolId) -> Selector,
    ) -> Option<(Selector, SymbolId)> {
        let member = self.member(owner, name)?;
        match *self.builder.kind(member) {
            SymbolKind::Field { ty, .. } => Some((selector(member), ty)),
            _ => self.fail(self.not_a("a field", name, member)),
        }
    }
}
