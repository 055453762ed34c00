//! The types of expressions, and when a value of one type may stand for another.

use super::constants::not_constant;
use super::{Checker, UNKNOWN};
use crate::diagnostic::Diagnostic;
use crate::front::expression;
use crate::front::luca::syntax::{self, Operand};
use crate::front::luca::tree::{Expr, ExprKind, Relation, Unary};
use crate::front::terminal::Terminal;
use crate::front::token::{Kind, Token};
use crate::lvm::symbol::{SymbolId, SymbolKind, TypeDef};
use crate::machine::{Arithmetic, Comparison, Constant};
use crate::source::Span;

const INTEGER: SymbolId = SymbolId::INTEGER;
const REAL: SymbolId = SymbolId::REAL;
const BOOLEAN: SymbolId = SymbolId::BOOLEAN;

type Links<'s, 'a> = &'s [(Token<'a>, syntax::Expr<'a>)];

impl Expr {
    fn is_nil(&self) -> bool {
        self.ty == SymbolId::OBJECT && matches!(self.kind, ExprKind::Constant(_))
    }
}

impl<'a> Checker<'a, '_> {
    pub(super) fn value_of(&mut self, expr: &syntax::Expr<'a>, ty: SymbolId) -> Option<Expr> {
        let expr = self.expression(expr)?;
        self.convert(expr, ty, None)
    }

    /// `reason` points at what asks for the type.
    pub(super) fn convert(
        &mut self,
        expr: Expr,
        wanted: SymbolId,
        reason: Option<(Span, String)>,
    ) -> Option<Expr> {
        let is_null = (expr.ty == SymbolId::ADDRESS && self.is_pointer(wanted))
            || (expr.is_nil() && self.is_class(wanted));
        if expr.ty == wanted || is_null || self.extends(expr.ty, wanted) {
            return Some(expr);
        }
        if self.extends(wanted, expr.ty) {
            return Some(Expr {
                ty: wanted,
                span: expr.span,
                kind: ExprKind::Unary(Unary::Narrow, Box::new(expr)),
            });
        }
        if wanted == UNKNOWN {
            return None;
        }
        let (span, text) = reason.unwrap_or_default();
        self.fail(self.mismatch(&expr, wanted).also(span, text))
    }

    pub(super) fn mismatch(&self, found: &Expr, wanted: SymbolId) -> Diagnostic {
        let shown = if found.is_nil() {
            "`NIL`".to_owned()
        } else {
            self.shown(found.ty)
        };
        Diagnostic::error(found.span, "mismatched types")
            .label(format!("expected {}, found {shown}", self.shown(wanted)))
            .help_if(self.remedy(found, wanted))
    }

    fn remedy(&self, found: &Expr, wanted: SymbolId) -> Option<String> {
        let text = self.source.slice(found.span);
        let is_simple = matches!(found.kind, ExprKind::Load(_) | ExprKind::Constant(_))
            || text.starts_with('(');
        let operand = match text {
            _ if text.len() > 40 || text.contains('\n') => "(...)".to_owned(),
            _ if is_simple => text.to_owned(),
            _ => format!("({text})"),
        };
        Some(match (found.ty, wanted) {
            (INTEGER, REAL) if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                format!("write `{text}.0`, or convert it: `FLOAT {text}`")
            }
            (INTEGER, REAL) if text.contains('/') => {
                "`/` on INTEGERs drops the fraction; to keep it, convert both sides, as in `FLOAT a / FLOAT b`".to_owned()
            }
            (INTEGER, REAL) => format!("convert it: `FLOAT {operand}`"),
            (REAL, INTEGER) => format!("drop its fraction: `TRUNC {operand}`"),
            (INTEGER, BOOLEAN) => format!("compare it: `{operand} # 0`"),
            (SymbolId::STRING, SymbolId::CHAR) => "a character goes in single quotes".to_owned(),
            (SymbolId::ADDRESS, _) if self.is_class(wanted) => {
                "for an object, write `NIL`".to_owned()
            }
            _ if found.is_nil() && self.is_pointer(wanted) => {
                "for a pointer, write `NULL`".to_owned()
            }
            _ if self.builder.kind(found.ty).form() == self.builder.kind(wanted).form()
                && !self.is_class(wanted)
                && wanted > SymbolId::MAIN =>
            {
                "types are equal only if they have the same name".to_owned()
            }
            _ => return None,
        })
    }

    pub(super) fn expression(&mut self, expr: &syntax::Expr<'a>) -> Option<Expr> {
        let (kind, ty) = match &expr.kind {
            _ if let Some(literal) = expr.negated_integer() => self.literal(literal, true)?,
            syntax::ExprKind::Literal(literal) => self.literal(*literal, false)?,
            syntax::ExprKind::Operand(Operand::Designator(designator)) => {
                return self.designated_value(designator);
            }
            syntax::ExprKind::Operand(Operand::New(_)) if self.is_in_constant => {
                return self.fail(not_constant(expr.span));
            }
            syntax::ExprKind::Operand(Operand::New(name)) => {
                (ExprKind::New, self.allocated_type(*name)?)
            }
            syntax::ExprKind::Group(inner) => {
                return self.expression(inner).map(|inner| Expr {
                    span: expr.span,
                    ..inner
                });
            }
            syntax::ExprKind::Prefix(operator, operand) => self.prefix(*operator, operand)?,
            syntax::ExprKind::Chain(first, links) => match links[0].0.terminal()? {
                Terminal::And => (ExprKind::And(self.conditions(first, links)?), BOOLEAN),
                Terminal::Or => (ExprKind::Or(self.conditions(first, links)?), BOOLEAN),
                operator if operator.arithmetic().is_some() => self.arithmetic(first, links)?,
                _ => (self.relation(first, links)?, BOOLEAN),
            },
            syntax::ExprKind::Broken(pieces) => {
                for piece in pieces {
                    let outer = self.diagnostics.trust_until(Some(piece.trusted_until));
                    self.expression(&piece.operand);
                    self.diagnostics.trust_until(outer);
                }
                return None;
            }
        };
        Some(Expr {
            kind,
            ty,
            span: expr.span,
        })
    }

    fn literal(&mut self, literal: Token<'a>, is_negated: bool) -> Option<(ExprKind, SymbolId)> {
        let (value, ty) = match literal.kind {
            Kind::Integer => (
                expression::integer(literal, is_negated, self.word).map(Constant::Integer),
                INTEGER,
            ),
            Kind::Real => (
                expression::real(literal, self.word).map(Constant::Real),
                REAL,
            ),
            Kind::Char => (
                Ok(Constant::Char(literal.contents().as_bytes()[0])),
                SymbolId::CHAR,
            ),
            _ => (
                Ok(Constant::String(literal.contents().to_owned())),
                SymbolId::STRING,
            ),
        };
        Some((ExprKind::Constant(self.diagnostics.take(value)?), ty))
    }

    fn allocated_type(&mut self, name: Token<'a>) -> Option<SymbolId> {
        let ty = self.type_named(name)?;
        if self.is_class(ty) || self.is_pointer(ty) {
            return Some(ty);
        }
        let error = Diagnostic::error(name.span, "`NEW` needs a REF type or a class")
            .label(format!("found {}", self.shown(ty)));
        let pointer = SymbolKind::Type(TypeDef::Ref { target: ty });
        if let Some(symbol) = self
            .builder
            .symbols
            .values()
            .find(|symbol| symbol.kind == pointer)
        {
            let error = error.help(format!(
                "`NEW {}` makes a `{}`, and gives the pointer to it",
                symbol.name, name.text
            ));
            return self.fail(error.fix(name.span, &symbol.name));
        }
        self.fail(error.help(format!(
            "declare `TYPE P = REF {};` and write `NEW P`",
            name.text
        )))
    }

    fn prefix(
        &mut self,
        operator: Token<'a>,
        operand: &syntax::Expr<'a>,
    ) -> Option<(ExprKind, SymbolId)> {
        let operand = self.expression(operand)?;
        let (unary, takes, gives) = match operator.terminal()? {
            Terminal::Not => (Unary::Not, BOOLEAN, BOOLEAN),
            Terminal::Trunc => (Unary::Trunc, REAL, INTEGER),
            Terminal::Float => (Unary::Float, INTEGER, REAL),
            _ if operand.ty == REAL => (Unary::Negate, REAL, REAL),
            _ => (Unary::Negate, INTEGER, INTEGER),
        };
        if operand.ty != takes {
            let expected = if unary == Unary::Negate {
                "a number".to_owned()
            } else {
                self.shown(takes)
            };
            let help = (unary == Unary::Not)
                .then_some("`NOT` binds tightest; to negate a comparison, write `NOT (a < b)`");
            return self.fail(self.unfit(operator, &operand, &expected).help_if(help));
        }
        Some((ExprKind::Unary(unary, Box::new(operand)), gives))
    }

    fn unfit(&self, operator: Token<'a>, operand: &Expr, expected: &str) -> Diagnostic {
        Diagnostic::error(
            operand.span,
            format!("wrong operand for `{}`", operator.text),
        )
        .label(format!(
            "expected {expected}, found {}",
            self.shown(operand.ty)
        ))
    }

    /// Checks every operand, whatever errors the others have.
    fn operands(
        &mut self,
        first: &syntax::Expr<'a>,
        links: Links<'_, 'a>,
        mut check: impl FnMut(&mut Self, &syntax::Expr<'a>) -> Option<Expr>,
    ) -> Option<Vec<Expr>> {
        let all: Vec<_> = std::iter::once(first)
            .chain(links.iter().map(|(_, operand)| operand))
            .map(|it| check(self, it))
            .collect();
        all.into_iter().collect()
    }

    fn conditions(&mut self, first: &syntax::Expr<'a>, links: Links<'_, 'a>) -> Option<Vec<Expr>> {
        self.operands(first, links, |checker, operand| {
            checker.value_of(operand, BOOLEAN)
        })
    }

    fn arithmetic(
        &mut self,
        first: &syntax::Expr<'a>,
        links: Links<'_, 'a>,
    ) -> Option<(ExprKind, SymbolId)> {
        let mut operands = self.operands(first, links, Self::expression)?.into_iter();
        let first = operands.next()?;
        let mut checked = Vec::new();
        for (&(operator, _), right) in links.iter().zip(operands) {
            let op = operator.terminal()?.arithmetic()?;
            let (allowed, expected): (&[_], _) = if op == Arithmetic::Remainder {
                (&[INTEGER], "`INTEGER`")
            } else {
                (&[INTEGER, REAL], "a number")
            };
            if let Some(operand) = [&first, &right]
                .into_iter()
                .find(|operand| !allowed.contains(&operand.ty))
            {
                let help = match operand.ty {
                    SymbolId::CHAR => Some("a CHAR can only be read, written and compared"),
                    SymbolId::STRING => {
                        Some("strings cannot be joined; give each part a `WRITE` of its own")
                    }
                    _ => None,
                };
                return self.fail(self.unfit(operator, operand, expected).help_if(help));
            }
            if right.ty != first.ty {
                let left = checked
                    .last()
                    .map_or(first.span, |(_, _, last): &(_, _, Expr)| {
                        first.span.to(last.span)
                    });
                return self.fail(self.mixed(operator, (first.ty, left), &right));
            }
            checked.push((op, operator.span, right));
        }
        let ty = first.ty;
        Some((ExprKind::Arithmetic(Box::new(first), checked), ty))
    }

    fn mixed(
        &self,
        operator: Token<'a>,
        (left_type, left): (SymbolId, Span),
        right: &Expr,
    ) -> Diagnostic {
        let help = match (left_type, right.ty) {
            (INTEGER, REAL) => {
                Some("convert the INTEGER with `FLOAT`, or the REAL with `TRUNC`".to_owned())
            }
            (BOOLEAN, INTEGER | REAL) => {
                Some("comparisons do not chain; join two with `AND`".to_owned())
            }
            _ => self.remedy(right, left_type),
        };
        Diagnostic::error(
            operator.span,
            format!("the operands of `{}` have different types", operator.text),
        )
        .also(left, self.shown(left_type))
        .also(
            right.span,
            if right.is_nil() {
                "`NIL`".to_owned()
            } else {
                self.shown(right.ty)
            },
        )
        .help_if(help)
    }

    fn relation(&mut self, first: &syntax::Expr<'a>, links: Links<'_, 'a>) -> Option<ExprKind> {
        let first = self.expression(first);
        let mut left = first.as_ref().map(|first| (first.ty, first.span));
        let mut checked = Vec::new();
        for (operator, right) in links {
            let relation = match operator.terminal()?.comparison() {
                Some(comparison) => self
                    .expression(right)
                    .and_then(|right| self.comparison(left?, *operator, comparison, right)),
                None => self.class_test(left, right),
            };
            match (left, relation) {
                (Some((_, span)), Some(relation)) => {
                    left = Some((BOOLEAN, span.to(right.span)));
                    checked.push((relation, operator.span));
                }
                _ => left = None,
            }
        }
        left?;
        Some(ExprKind::Relation(Box::new(first?), checked))
    }

    fn comparison(
        &mut self,
        (ty, span): (SymbolId, Span),
        operator: Token<'a>,
        comparison: Comparison,
        right: Expr,
    ) -> Option<Relation> {
        let is_null_test = |null, pointer| null == SymbolId::ADDRESS && self.is_pointer(pointer);
        let are_objects = self.is_class(ty) && self.is_class(right.ty);
        if ty != right.ty
            && !are_objects
            && !is_null_test(ty, right.ty)
            && !is_null_test(right.ty, ty)
        {
            return self.fail(self.mixed(operator, (ty, span), &right));
        }
        let has_equality = !self.is_aggregate(ty) && ty != SymbolId::STRING;
        if [INTEGER, REAL, SymbolId::CHAR].contains(&ty)
            || (has_equality && !comparison.is_ordering())
        {
            return Some(Relation::Compare(comparison, right));
        }
        let error = Diagnostic::error(
            operator.span,
            format!(
                "`{}` cannot compare values of type {}",
                operator.text,
                self.shown(ty)
            ),
        );
        self.fail(
            error.help_if(has_equality.then_some("they can only be compared with `=` and `#`")),
        )
    }

    fn class_test(
        &mut self,
        object: Option<(SymbolId, Span)>,
        class: &syntax::Expr<'a>,
    ) -> Option<Relation> {
        let class = match &class.kind {
            syntax::ExprKind::Operand(Operand::Designator(it)) if it.selectors.is_empty() => {
                self.class_named(it.name)
            }
            _ => self.fail(Diagnostic::error(
                class.span,
                "expected the name of a class after `ISA`",
            )),
        };
        let (ty, span) = object?;
        if !self.is_class(ty) {
            return self.fail(
                Diagnostic::error(span, "wrong operand for `ISA`")
                    .label(format!("expected an object, found {}", self.shown(ty))),
            );
        }
        class.map(Relation::Isa)
    }
}
