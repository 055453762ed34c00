//! Integers, strings and conditions.

use super::Generator;
use crate::front::builder::Label;
use crate::front::nqc::tree::{Expr, ExprKind, Logic};
use crate::lvm::instruction::{Op, Operand, When};
use crate::machine::{Arithmetic, Comparison, Number};

const NOT_EQUAL: When = When::Compare(Operand::Integer, Comparison::NotEqual);

impl Generator<'_> {
    /// Pushes an INT or a STR.
    pub(super) fn value(&mut self, expr: &Expr) {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Constant(constant) => self.code.emit(Op::Push(constant.clone()), span),
            ExprKind::Load(place) => {
                self.address(place);
                self.code.emit(
                    Op::Load(if expr.ty.is_text {
                        Operand::String
                    } else {
                        Operand::Integer
                    }),
                    span,
                );
            }
            ExprKind::Call(call) => self.call_value(call),
            ExprKind::Negate(operand) => {
                self.value(operand);
                self.code.emit(Op::Negate(Number::Integer), span);
            }
            ExprKind::Arithmetic(first, links) => {
                self.value(first);
                for (op, operator, right) in links {
                    self.value(right);
                    self.code
                        .emit(Op::Arithmetic(Number::Integer, *op), *operator);
                }
            }
            _ => self.truth(expr),
        }
    }

    /// Pushes 1 if the value is not 0, and else 0.
    fn truth(&mut self, expr: &Expr) {
        let ends = self.code.labels();
        self.condition(expr, ends);
        self.code.truth_value(ends, expr.span);
    }

    pub(super) fn condition(&mut self, expr: &Expr, [yes, no]: [Label; 2]) {
        match &expr.kind {
            ExprKind::Not(operand) => self.condition(operand, [no, yes]),
            ExprKind::Logic(first, links) => self.logic(first, links, [yes, no]),
            _ => {
                self.value(expr);
                self.code.integer(0, expr.span);
                self.code.decide(NOT_EQUAL, [yes, no], expr.span);
            }
        }
    }

    /// `&&` and `||` evaluate both operands, so they are a product and a sum of ones and zeros.
    fn logic(&mut self, first: &Expr, links: &[(Logic, Expr)], ends: [Label; 2]) {
        match links[0].0 {
            _ if first.ty.refs > 0 => {}
            Logic::Compare(_) => self.value(first),
            Logic::And | Logic::Or => self.truth(first),
        }
        for (index, (logic, right)) in links.iter().enumerate() {
            let ends = (index + 1 == links.len()).then_some(ends);
            let span = right.span;
            match *logic {
                Logic::Compare(comparison) if right.ty.refs > 0 => {
                    self.compare_pointers([first, right], comparison, ends)
                }
                Logic::Compare(comparison) => {
                    self.value(right);
                    self.code
                        .link(When::Compare(Operand::Integer, comparison), ends, span);
                }
                Logic::And | Logic::Or => {
                    self.truth(right);
                    self.code.emit(
                        Op::Arithmetic(
                            Number::Integer,
                            if *logic == Logic::And {
                                Arithmetic::Multiply
                            } else {
                                Arithmetic::Add
                            },
                        ),
                        span,
                    );
                    self.code.integer(0, span);
                    self.code.link(NOT_EQUAL, ends, span);
                }
            }
        }
    }

    /// Without `ends` to go to, leaves 1 or 0.
    fn compare_pointers(
        &mut self,
        operands: [&Expr; 2],
        comparison: Comparison,
        ends: Option<[Label; 2]>,
    ) {
        let pointers = operands.map(|operand| self.pointer(operand));
        let span = operands[1].span;
        let [yes, no] = ends.unwrap_or_else(|| self.code.labels());
        let [same, different] = if comparison == Comparison::Equal {
            [yes, no]
        } else {
            [no, yes]
        };
        for (part, operand) in [Operand::Address, Operand::Integer].into_iter().enumerate() {
            for pointer in pointers {
                self.push_part(pointer, part, span);
            }
            self.code.branch(
                When::Compare(operand, Comparison::NotEqual),
                different,
                span,
            );
        }
        self.code.jump(same, span);
        if ends.is_none() {
            self.code.truth_value([yes, no], span);
        }
    }
}
