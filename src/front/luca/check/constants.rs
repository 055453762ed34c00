//! Works out constant expressions, exactly as the running program would.

use super::Checker;
use crate::diagnostic::{Checked, Diagnostic};
use crate::front::luca::syntax;
use crate::front::luca::tree::{Expr, ExprKind, Relation, Unary};
use crate::lvm::symbol::SymbolId;
use crate::machine::{Arithmetic, Comparison, Constant, WordSize};
use crate::source::Span;

impl<'a> Checker<'a, '_> {
    pub(super) fn constant(
        &mut self,
        expr: &syntax::Expr<'a>,
        ty: Option<SymbolId>,
    ) -> Option<Constant> {
        self.is_in_constant = true;
        let expr = self.expression(expr);
        self.is_in_constant = false;
        let expr = self.convert(expr?, ty?, None)?;
        self.diagnostics.take(evaluate(&expr, self.word))
    }

    pub(super) fn constant_integer(&mut self, expr: &syntax::Expr<'a>) -> Option<i64> {
        match self.constant(expr, Some(SymbolId::INTEGER))? {
            Constant::Integer(value) => Some(value),
            _ => None,
        }
    }

    pub(super) fn element_count(&mut self, expr: &syntax::Expr<'a>) -> Option<u64> {
        match self.constant_integer(expr)? {
            count @ 1.. => Some(count as u64),
            count => self.fail(
                Diagnostic::error(expr.span, "an array needs at least one element")
                    .label(format!("this is {count}")),
            ),
        }
    }
}

pub fn not_constant(span: Span) -> Diagnostic {
    Diagnostic::error(span, "expected a constant").label("this is not known until the program runs")
}

fn truth(holds: bool) -> Constant {
    Constant::Integer(holds.into())
}

pub fn evaluate(expr: &Expr, word: WordSize) -> Checked<Constant> {
    match &expr.kind {
        ExprKind::Constant(Constant::Real(value)) => Ok(Constant::Real(word.round(*value))),
        ExprKind::Constant(constant) => Ok(constant.clone()),
        ExprKind::Load(_) | ExprKind::Address(_) | ExprKind::New | ExprKind::AtEnd => {
            Err(not_constant(expr.span))
        }
        ExprKind::Unary(operator, operand) => {
            unary(*operator, evaluate(operand, word)?, word, expr.span)
        }
        ExprKind::And(operands) => short_circuit(operands, false, word),
        ExprKind::Or(operands) => short_circuit(operands, true, word),
        ExprKind::Arithmetic(first, links) => {
            links
                .iter()
                .try_fold(evaluate(first, word)?, |left, (op, span, right)| {
                    let division = || {
                        Diagnostic::error(*span, "division by zero in a constant")
                            .also(right.span, "this is zero")
                    };
                    arithmetic(*op, left, evaluate(right, word)?, word).ok_or_else(division)
                })
        }
        ExprKind::Relation(first, links) => links.iter().try_fold(
            evaluate(first, word)?,
            |left, (relation, _)| match relation {
                Relation::Compare(comparison, right) => {
                    Ok(truth(compare(*comparison, left, evaluate(right, word)?)))
                }
                Relation::Isa(_) => Ok(truth(true)),
            },
        ),
    }
}

/// The operands after the first that is `decisive` are not looked at.
fn short_circuit(operands: &[Expr], decisive: bool, word: WordSize) -> Checked<Constant> {
    for operand in operands {
        if evaluate(operand, word)? == truth(decisive) {
            return Ok(truth(decisive));
        }
    }
    Ok(truth(!decisive))
}

fn unary(operator: Unary, operand: Constant, word: WordSize, span: Span) -> Checked<Constant> {
    Ok(match (operator, operand) {
        (Unary::Negate, Constant::Integer(value)) => {
            Constant::Integer(word.wrap(value.wrapping_neg()))
        }
        (Unary::Negate, Constant::Real(value)) => Constant::Real(-value),
        (Unary::Not, Constant::Integer(value)) => truth(value == 0),
        (Unary::Float, Constant::Integer(value)) => Constant::Real(word.round(value as f64)),
        (Unary::Trunc, Constant::Real(value)) if let Some(whole) = word.truncate(value) => {
            Constant::Integer(whole)
        }
        (Unary::Trunc, _) => {
            return Err(Diagnostic::error(
                span,
                "this real value is out of INTEGER range",
            ));
        }
        (_, other) => other,
    })
}

fn arithmetic(op: Arithmetic, left: Constant, right: Constant, word: WordSize) -> Option<Constant> {
    match (left, right) {
        (Constant::Integer(left), Constant::Integer(right)) => {
            op.on_integers(left, right, word).map(Constant::Integer)
        }
        (Constant::Real(left), Constant::Real(right)) => {
            op.on_reals(left, right, word).map(Constant::Real)
        }
        _ => None,
    }
}

fn compare(comparison: Comparison, left: Constant, right: Constant) -> bool {
    match (left, right) {
        (Constant::Integer(left), Constant::Integer(right)) => comparison.holds(left, right),
        (Constant::Real(left), Constant::Real(right)) => comparison.holds(left, right),
        (Constant::Char(left), Constant::Char(right)) => comparison.holds(left, right),
        _ => comparison == Comparison::Equal,
    }
}
