//! Variables, elements and what pointers lead to; and the pointers that arrays decay to.

use super::{Checker, Meaning};
use crate::diagnostic::Diagnostic;
use crate::front::index::{Kind, Role};
use crate::front::nqc::syntax;
use crate::front::nqc::tree::{Expr, ExprKind, Place, PlaceKind, Type, VariableId};
use crate::front::suspects::index_out_of_range;
use crate::front::token::Token;
use crate::machine::Constant;
use crate::source::Span;

fn load(place: Place) -> Expr {
    Expr {
        ty: place.ty,
        span: place.span,
        kind: ExprKind::Load(place),
    }
}

fn constant_value(expr: &Expr) -> Option<i64> {
    match &expr.kind {
        ExprKind::Constant(Constant::Integer(value)) => Some(*value),
        ExprKind::Negate(operand) => constant_value(operand)?.checked_neg(),
        _ => None,
    }
}

impl<'a> Checker<'a, '_> {
    fn lookup(&mut self, name: Token<'a>) -> Option<VariableId> {
        match self.scopes.look_up_here(self.scope, name) {
            Some((Meaning::Variable(variable), _)) => return Some(variable),
            Some(_) => return None,
            None => {}
        }
        let error = match self.scopes.get(self.functions, name.text) {
            _ if name.text == "NIL" => Diagnostic::error(name.span, "`NIL` is not a variable"),
            Some((Meaning::Function(id), span)) if id == self.current => {
                Diagnostic::error(name.span, "a `VOID` function has no result")
                    .also(span, "declared here")
            }
            Some((_, span)) => {
                Diagnostic::error(name.span, format!("`{}` is a function", name.text))
                    .label("a call needs parentheses")
                    .also(span, "declared here")
            }
            None => Diagnostic::error(name.span, format!("`{}` is not declared", name.text)).help(
                format!(
                    "a variable is declared at the start of its function, as in `INT {};`",
                    name.text
                ),
            ),
        };
        self.scopes
            .report_missing(self.scope, name, Kind::is_value, error, self.diagnostics);
        None
    }

    fn whole(&self, variable: VariableId, indices: Vec<Expr>, span: Span) -> Place {
        Place {
            kind: PlaceKind::Variable(variable, indices),
            ty: self.variables[variable].ty,
            span,
        }
    }

    pub(super) fn address_of(&mut self, place: Place, span: Span) -> Expr {
        if let PlaceKind::Variable(variable, _) = place.kind {
            self.variables[variable].is_pointed_to = true;
        }
        Expr {
            ty: place.ty.pointer(),
            span,
            kind: ExprKind::Address(place),
        }
    }

    /// A matrix decays to a pointer to its first element if that is `wanted`, and else to its rows.
    pub(super) fn variable_value(
        &mut self,
        variable: VariableId,
        span: Span,
        wanted: Option<Type>,
    ) -> Expr {
        let place = self.whole(variable, Vec::new(), span);
        match self.variables[variable].sizes.len() {
            0 => load(place),
            2 if wanted != Some(Type::INT.pointer()) => {
                self.variables[variable].is_pointed_to = true;
                self.variables[variable].has_rows = true;
                Expr {
                    kind: ExprKind::Rows(variable),
                    ty: Type::INT.pointer().pointer(),
                    span,
                }
            }
            _ => self.address_of(place, span),
        }
    }

    pub(super) fn place_value(
        &mut self,
        place: &syntax::Place<'a>,
        wanted: Option<Type>,
    ) -> Option<Expr> {
        match place.name {
            _ if place.is_deref || !place.indices.is_empty() => {
                let place = self.place(place)?;
                self.warn_of_bounds(&place);
                Some(load(place))
            }
            Token {
                text: "NIL", span, ..
            } => Some(Expr {
                kind: ExprKind::Constant(Constant::Null),
                ty: wanted
                    .filter(|ty| ty.refs > 0)
                    .unwrap_or(Type::INT.pointer()),
                span,
            }),
            name => self
                .lookup(name)
                .map(|variable| self.variable_value(variable, name.span, wanted)),
        }
    }

    pub(super) fn assigned(&mut self, written: &syntax::Place<'a>) -> Option<Place> {
        let place = self.assignable(written)?;
        if let PlaceKind::Variable(..) = place.kind {
            self.scopes.note_role(written.name, Role::Assignment);
        }
        self.warn_of_bounds(&place);
        Some(place)
    }

    /// Only for an element that is used: `&v[n]` may mark the end of an array.
    fn warn_of_bounds(&mut self, place: &Place) {
        let PlaceKind::Variable(variable, indices) = &place.kind else {
            return;
        };
        for (index, size) in indices.iter().zip(&self.variables[*variable].sizes) {
            let warning = constant_value(index)
                .and_then(|value| index_out_of_range(value, index.span, 0, size - 1));
            self.diagnostics.push_if(warning);
        }
    }

    /// A place that holds one value, which an array or a row of a matrix does not.
    pub(super) fn assignable(&mut self, written: &syntax::Place<'a>) -> Option<Place> {
        let place = self.place(written)?;
        let is_many = match &place.kind {
            PlaceKind::Variable(variable, indices) => {
                indices.len() < self.variables[*variable].sizes.len()
            }
            PlaceKind::Target(pointer, _) => matches!(pointer.kind, ExprKind::Rows(_)),
        };
        let error = || {
            Diagnostic::error(place.span, "expected one element, found an array")
                .help("an array's name is already a pointer to its first element")
        };
        if is_many {
            self.fail(error())
        } else {
            Some(place)
        }
    }

    fn place(
        &mut self,
        &syntax::Place {
            name,
            is_deref,
            ref indices,
            span,
        }: &syntax::Place<'a>,
    ) -> Option<Place> {
        let indices: Vec<_> = indices.iter().map(|index| self.integer(index)).collect();
        let variable = self.lookup(name)?;
        let indices = indices.into_iter().collect::<Option<Vec<_>>>()?;
        if !is_deref && [0, self.variables[variable].sizes.len()].contains(&indices.len()) {
            return Some(self.whole(variable, indices, span));
        }
        let pointer = self.variable_value(variable, name.span, None);
        let ty = pointer.ty;
        let steps = indices.len().max(1);
        if steps > ty.refs.min(2) {
            let message = match ty.refs {
                0 if is_deref => "`DEREF` needs a pointer",
                0 => "only an array or a pointer can be indexed",
                _ => "too many indices",
            };
            let error =
                Diagnostic::error(name.span, message).label(format!("this has the type `{ty}`"));
            return self.fail(error.also(self.variables[variable].name.span, "declared here"));
        }
        let target = |pointer: Expr, index: Option<Expr>| {
            Some(Place {
                ty: pointer.ty.target()?,
                kind: PlaceKind::Target(Box::new(pointer), index.map(Box::new)),
                span,
            })
        };
        let mut indices = indices.into_iter();
        let first = target(pointer, indices.next())?;
        match indices.next() {
            Some(second) => target(load(first), Some(second)),
            None => Some(first),
        }
    }
}
