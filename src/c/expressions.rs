//! The C for expressions, places and conditions.

use super::function::Function;
use super::text;
use crate::ir::{Check, Condition, Expr, Place, Root, Selector, Test};
use crate::lvm::instruction::Operand;
use crate::lvm::types::TypeId;
use crate::machine::{Arithmetic, Comparison, Constant, Number};

/// How tightly a piece of C binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Unary,
    Postfix,
}

struct Code(String, Binding);

impl Code {
    fn at_least(self, needed: Binding) -> String {
        if self.1 >= needed {
            self.0
        } else {
            format!("({})", self.0)
        }
    }
}

impl Function<'_> {
    pub fn expression(&self, expr: &Expr) -> String {
        self.code(expr).0
    }

    /// The expression as a value of the type `wanted`, which may be another class.
    pub fn converted(&self, expr: &Expr, wanted: TypeId) -> String {
        match expr.as_integer() {
            Some(value) if wanted == TypeId::BOOLEAN && self.unit.program.types.is_byte(wanted) => {
                (value != 0).to_string()
            }
            _ if wanted == TypeId::OBJECT
                || expr.loaded().is_none_or(|place| place.ty == TypeId::OBJECT) =>
            {
                self.expression(expr)
            }
            _ => self.cast(expr, wanted).0,
        }
    }

    fn cast(&self, expr: &Expr, wanted: TypeId) -> Code {
        match expr.loaded() {
            Some(place) if place.ty != wanted && self.unit.program.types.is_reference(wanted) => {
                Code(
                    format!(
                        "({}){}",
                        self.unit.declare(wanted, ""),
                        self.code(expr).at_least(Binding::Unary)
                    ),
                    Binding::Unary,
                )
            }
            _ => self.code(expr),
        }
    }

    fn code(&self, expr: &Expr) -> Code {
        match expr {
            Expr::Constant(constant) => {
                let literal = text::constant(constant, self.unit.program.word);
                let binding = if literal.starts_with('-') {
                    Binding::Unary
                } else {
                    Binding::Postfix
                };
                Code(literal, binding)
            }
            Expr::Load(place) => self.place_code(place),
            Expr::AddressOf(place) => Code(self.address(place), Binding::Unary),
            Expr::Arithmetic(number, op, operands) => self.arithmetic(*number, *op, operands),
            Expr::Negate(Number::Integer, operand) => Code(
                format!("ineg({})", self.expression(operand)),
                Binding::Postfix,
            ),
            Expr::Negate(Number::Real, operand) => Code(
                format!("-{}", self.code(operand).at_least(Binding::Postfix)),
                Binding::Unary,
            ),
            Expr::Float(operand) => Code(
                format!("(luca_real){}", self.code(operand).at_least(Binding::Unary)),
                Binding::Unary,
            ),
        }
    }

    /// Integer operations that can overflow go through the runtime's wrapping functions.
    fn arithmetic(&self, number: Number, op: Arithmetic, [left, right]: &[Expr; 2]) -> Code {
        let cannot_overflow = op.divides()
            && right
                .as_integer()
                .is_some_and(|divisor| divisor != 0 && divisor != -1);
        if number == Number::Integer && !cannot_overflow {
            return Code(
                format!(
                    "i{}({}, {})",
                    op.mnemonic(),
                    self.expression(left),
                    self.expression(right)
                ),
                Binding::Postfix,
            );
        }
        let (own, tighter) = match op {
            Arithmetic::Add | Arithmetic::Subtract => (Binding::Sum, Binding::Product),
            _ => (Binding::Product, Binding::Unary),
        };
        Code(
            format!(
                "{} {} {}",
                self.code(left).at_least(own),
                op.symbol(),
                self.code(right).at_least(tighter)
            ),
            own,
        )
    }

    pub fn place(&self, place: &Place) -> String {
        self.place_code(place).0
    }

    pub fn address(&self, place: &Place) -> String {
        let Code(code, binding) = self.place_code(place);
        if binding == Binding::Unary {
            code[1..].to_owned()
        } else {
            format!("&{code}")
        }
    }

    /// Binds as a unary operator exactly when it has the form `*pointer`.
    fn place_code(&self, place: &Place) -> Code {
        let (mut code, mut is_pointer) = match &place.root {
            Root::Local(variable) => (self.variables[*variable].clone(), false),
            Root::Global(global) => (self.unit.names.globals[*global].clone(), false),
            Root::Target(holder) => (self.variables[*holder].clone(), true),
            Root::Object(reference, ty) => {
                let pointer = self.cast(reference, *ty).at_least(Binding::Postfix);
                let is_boxed = !self.unit.points_to_record(*ty)
                    && self.unit.program.types.class(*ty).is_none();
                if is_boxed {
                    (pointer + "->value", false)
                } else {
                    (pointer, true)
                }
            }
        };
        for selector in &place.path {
            code = match (selector, std::mem::take(&mut is_pointer)) {
                (Selector::Index(index), true) => format!("(*{code})[{}]", self.expression(index)),
                (Selector::Index(index), false) => format!("{code}[{}]", self.expression(index)),
                (&Selector::Field(owner, field), true) => {
                    format!("{code}->{}", self.unit.names.of_field(owner, field))
                }
                (&Selector::Field(owner, field), false) => {
                    format!("{code}.{}", self.unit.names.of_field(owner, field))
                }
            };
        }
        if is_pointer {
            Code(format!("*{code}"), Binding::Unary)
        } else {
            Code(code, Binding::Postfix)
        }
    }

    pub fn member(&self, reference: &Expr, name: &str) -> String {
        format!(
            "{}->{name}",
            self.code(reference).at_least(Binding::Postfix)
        )
    }

    pub fn condition(&self, condition: &Condition) -> String {
        let joined = |both: &[Condition; 2], operator| {
            let part = |part: &Condition| match (condition, part) {
                (Condition::And(_), Condition::Or(_)) | (Condition::Or(_), Condition::And(_)) => {
                    format!("({})", self.condition(part))
                }
                _ => self.condition(part),
            };
            format!("{} {operator} {}", part(&both[0]), part(&both[1]))
        };
        match condition {
            Condition::And(both) => joined(both, "&&"),
            Condition::Or(both) => joined(both, "||"),
            Condition::AllInRange(inner) => format!("NEEDS_NO_CHECKS({})", self.condition(inner)),
            Condition::Test(Test::Passes(check), operands) => {
                match (check, self.expression(&operands[0])) {
                    (Check::Range { low, high }, index) => {
                        format!(
                            "in_range({index}, {}, {})",
                            text::integer(*low),
                            text::integer(*high)
                        )
                    }
                    (Check::VectorIndex, vector) => {
                        format!("in_vector({vector}, {})", self.expression(&operands[1]))
                    }
                    (_, reference) => format!("{reference} != NULL"),
                }
            }
            Condition::Not(inner) if matches!(**inner, Condition::Test(Test::Compare(..), _)) => {
                format!("!({})", self.condition(inner))
            }
            Condition::Not(inner) => format!("!{}", self.condition(inner)),
            Condition::Test(Test::Isa(class), operands) => {
                format!(
                    "luca_isa({}, &{}.info)",
                    self.expression(&operands[0]),
                    self.unit.names.of_class(*class)
                )
            }
            Condition::Test(Test::Compare(operand, comparison), operands) => {
                self.comparison(*operand, *comparison, &operands[0], &operands[1])
            }
        }
    }

    fn comparison(
        &self,
        operand: Operand,
        comparison: Comparison,
        left: &Expr,
        right: &Expr,
    ) -> String {
        let type_of = |expr: &Expr| expr.loaded().map(|place| place.ty);
        if type_of(left) == Some(TypeId::BOOLEAN)
            && self.unit.program.types.is_byte(TypeId::BOOLEAN)
            && let Some(value) = right
                .as_integer()
                .filter(|&value| comparison.holds(0, value) != comparison.holds(1, value))
        {
            let negation = if comparison.holds(1, value) { "" } else { "!" };
            return format!("{negation}{}", self.expression(left));
        }
        let is_null = |expr: &Expr| *expr == Expr::Constant(Constant::Null);
        let are_alike = is_null(left)
            || is_null(right)
            || (type_of(left).is_some() && type_of(left) == type_of(right));
        let (left, right) = (self.expression(left), self.expression(right));
        match comparison {
            _ if operand != Operand::Address || are_alike => {
                format!("{left} {} {right}", comparison.symbol())
            }
            Comparison::Equal => format!("same_address({left}, {right})"),
            _ => format!("!same_address({left}, {right})"),
        }
    }
}
