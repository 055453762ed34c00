//! The C for conditions and checks.

use super::expressions::Binding;
use super::scope::Scope;
use crate::c::code::{Code, Gap, call, code, join, runtime};
use crate::c::text;
use crate::ir::expr::{Check, Condition, Expr, SMALL};
use crate::ir::origin::Origin;
use crate::lvm::instruction::Operand;
use crate::lvm::types::TypeId;
use crate::machine::Comparison;

impl Scope<'_> {
    pub fn condition(&self, condition: &Condition) -> Code {
        let part = |part: &Condition| match (condition, part) {
            (Condition::And(..) | Condition::Checked { .. }, Condition::Or(..))
            | (Condition::Or(..), Condition::And(..) | Condition::Checked { .. }) => {
                self.condition(part).in_parentheses()
            }
            _ => self.condition(part),
        };
        match condition {
            Condition::And(first, second) => {
                code![part(first), Gap::BeforeAnd, "&& ", part(second)]
            }
            Condition::Or(first, second) => code![part(first), Gap::BeforeOr, "|| ", part(second)],
            Condition::Checked {
                check,
                origin,
                test,
            } => {
                code![
                    self.check(check, *origin),
                    Gap::BeforeAnd,
                    "&& ",
                    part(test)
                ]
            }
            Condition::Guard(_, inner) => call("NEEDS_NO_CHECKS", [self.guard(inner)]),
            Condition::AtEnd(origin) => call("luca_at_end", [self.site(*origin)]),
            Condition::Not(inner) => match **inner {
                Condition::Isa { .. } | Condition::Guard(..) | Condition::AtEnd(_) => {
                    code!["!", self.condition(inner)]
                }
                _ => code!["!", self.condition(inner).in_parentheses()],
            },
            Condition::Isa { object, class } => call(
                "luca_isa",
                [self.expression(object), self.unit.class_info(*class)],
            ),
            Condition::Compare {
                operand: Operand::Address,
                comparison,
                left,
                right,
            } if !are_alike(left, right) => {
                let is_same = call(
                    "same_address",
                    [self.expression(left), self.expression(right)],
                );
                match comparison {
                    Comparison::Equal => is_same,
                    _ => code!["!", is_same],
                }
            }
            Condition::Compare {
                comparison,
                left,
                right,
                ..
            } => self.comparison(left, *comparison, right),
        }
    }

    /// The two bounds of one value are written as one test.
    fn guard(&self, condition: &Condition) -> Code {
        let bound = |value: i64| match value {
            SMALL => runtime("LUCA_SMALL"),
            _ if value == -SMALL => code!["-", runtime("LUCA_SMALL")],
            _ => text::integer(value),
        };
        let mut tests = condition.conjuncts();
        let mut parts = Vec::new();
        while !tests.is_empty() {
            let test = tests.remove(0);
            let Some((value, comparison, end)) = as_bound(test) else {
                parts.push(self.condition(test));
                continue;
            };
            let other_end = |other: &Condition| {
                as_bound(other)
                    .filter(|it| it.0 == value && it.1 != comparison)
                    .map(|it| it.2)
            };
            let found = tests
                .iter()
                .enumerate()
                .find_map(|(position, other)| Some((position, other_end(other)?)));
            parts.push(match found {
                Some((position, other)) => {
                    tests.remove(position);
                    let [low, high] = if comparison == Comparison::LessOrEqual {
                        [other, end]
                    } else {
                        [end, other]
                    };
                    call(
                        "in_range",
                        [self.expression(value), bound(low), bound(high)],
                    )
                }
                None => code![
                    self.operand(value, Binding::Sum),
                    Gap::Space,
                    comparison.symbol(),
                    " ",
                    bound(end)
                ],
            });
        }
        join(parts, &code![Gap::BeforeAnd, "&& "])
    }

    /// A call that faults, or gives `true`.
    pub fn check(&self, check: &Check, origin: Origin) -> Code {
        let c = |expr| self.expression(expr);
        let (function, mut arguments) = match *check {
            Check::Range {
                ref value,
                low,
                high,
                array,
            } => match array {
                Some(array) => (
                    "check_index",
                    vec![c(value), call("LENGTH", [self.unit.type_name(array)])],
                ),
                None if low == 0 && high < i64::MAX => {
                    ("check_index", vec![c(value), text::integer(high + 1)])
                }
                None => (
                    "check_range",
                    vec![c(value), text::integer(low), text::integer(high)],
                ),
            },
            Check::Element {
                ref vector,
                ref index,
            } => (
                "check_index",
                vec![c(index), call("length_of", [c(vector)])],
            ),
            Check::Depth(ref count) => ("check_depth", vec![c(count)]),
            Check::Divisor(ref divisor) => (
                "check_divisor",
                vec![code![self.operand(divisor, Binding::Sum), " != 0"]],
            ),
            Check::NotNull {
                ref reference,
                is_object,
            } => (
                if is_object {
                    "check_object"
                } else {
                    "check_pointer"
                },
                vec![c(reference)],
            ),
            Check::Class { ref object, class } => {
                ("check_class", vec![c(object), self.unit.class_info(class)])
            }
        };
        arguments.push(self.site(origin));
        call(function, arguments)
    }

    /// The place that a fault reports.
    pub fn site(&self, origin: Origin) -> Code {
        let Some((callee, _)) = origin.inlined_from else {
            return code![runtime("AT"), format!("({})", origin.line)];
        };
        let name = text::string(&self.unit.program.procedures[callee].name);
        call("AT_IN", [name, origin.line.to_string().into()])
    }

    fn comparison(&self, left: &Expr, comparison: Comparison, right: &Expr) -> Code {
        let side = |expr| self.operand(expr, Binding::Sum);
        let is_bool =
            left.ty() == Some(TypeId::BOOLEAN) && self.unit.program.types.is_byte(TypeId::BOOLEAN);
        if is_bool && let Some(value) = right.as_integer() {
            match (comparison.holds(0, value), comparison.holds(1, value)) {
                (false, true) => return side(left),
                (true, false) => return code!["!", self.operand(left, Binding::Unary)],
                _ => {}
            }
        }
        // The first three are what a FOR loop asks before it steps by 1.
        let word = self.unit.program.word;
        let (symbol, other) = match (comparison, right.as_integer()) {
            (Comparison::Greater, Some(edge)) if edge == word.max() - 1 => {
                ("==", runtime("LUCA_INT_MAX"))
            }
            (Comparison::Less, Some(edge)) if edge == word.min() + 1 => {
                ("==", runtime("LUCA_INT_MIN"))
            }
            (Comparison::LessOrEqual, Some(edge)) if edge == word.max() - 1 => {
                ("<", runtime("LUCA_INT_MAX"))
            }
            _ => (comparison.symbol(), side(right)),
        };
        code![side(left), Gap::Space, symbol, " ", other]
    }
}

/// For `value >= end` or `value <= end`, where `end` is a constant.
fn as_bound(test: &Condition) -> Option<(&Expr, Comparison, i64)> {
    let (value, comparison, end) = test.as_integers()?;
    let is_bound = matches!(
        comparison,
        Comparison::GreaterOrEqual | Comparison::LessOrEqual
    );
    is_bound.then_some((value, comparison, end.as_integer()?))
}

/// Whether C lets two references or addresses be compared as they are.
fn are_alike(left: &Expr, right: &Expr) -> bool {
    *left == Expr::NULL || *right == Expr::NULL || (left.ty().is_some() && left.ty() == right.ty())
}
