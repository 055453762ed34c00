//! The C for expressions, places and conditions.

use std::borrow::Cow;

use super::scope::Scope;
use super::text;
use crate::ir::expr::{Check, Condition, Expr, Mode, Place, Root, Selector};
use crate::lvm::instruction::Operand;
use crate::lvm::types::TypeId;
use crate::machine::{Arithmetic, Comparison};

/// How tightly a piece of C binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Test,
    Sum,
    Product,
    Unary,
    Postfix,
}

struct Code {
    text: String,
    binding: Binding,
}

impl Code {
    fn unary(text: String) -> Self {
        Self {
            text,
            binding: Binding::Unary,
        }
    }

    fn postfix(text: String) -> Self {
        Self {
            text,
            binding: Binding::Postfix,
        }
    }

    fn cast(self, ty: &str) -> Self {
        Self::unary(format!("({ty}){}", self.at_least(Binding::Unary)))
    }

    fn at_least(self, needed: Binding) -> String {
        if self.binding >= needed {
            self.text
        } else {
            format!("({})", self.text)
        }
    }
}

/// How C names a place.
enum Designator {
    Direct(String),
    /// It is what this pointer leads to.
    Through(String),
}

impl Scope<'_> {
    pub fn expression(&self, expr: &Expr) -> String {
        self.code(expr).text
    }

    /// The expression as one side of a comparison.
    fn operand(&self, expr: &Expr) -> String {
        self.code(expr).at_least(Binding::Sum)
    }

    /// The expression as a value of the type `wanted`, which may be another class.
    pub fn converted(&self, expr: &Expr, wanted: TypeId) -> String {
        let is_bool = wanted == TypeId::BOOLEAN && self.unit.program.types.is_byte(wanted);
        match expr.as_integer() {
            Some(value) if is_bool => (value != 0).to_string(),
            // C converts to and from `void *` by itself.
            _ if wanted == TypeId::OBJECT || expr.ty() == Some(TypeId::OBJECT) => {
                self.expression(expr)
            }
            _ => self.cast(expr, wanted).text,
        }
    }

    fn cast(&self, expr: &Expr, wanted: TypeId) -> Code {
        let is_other_class =
            self.unit.program.types.is_class(wanted) && expr.ty().is_some_and(|ty| ty != wanted);
        if is_other_class {
            self.code(expr).cast(&self.unit.type_name(wanted))
        } else {
            self.code(expr)
        }
    }

    fn code(&self, expr: &Expr) -> Code {
        match expr {
            Expr::Constant(constant) => {
                let literal = text::constant(constant, self.unit.program.word);
                if let Some(name) = self.constant_name(&literal) {
                    Code::postfix(name.to_owned())
                } else if literal.starts_with('-') {
                    Code::unary(literal)
                } else {
                    Code::postfix(literal)
                }
            }
            Expr::Load(place) => self.place_code(place),
            Expr::AddressOf(place) => Code::unary(self.address(place)),
            Expr::Binary {
                op,
                mode: Mode::Wrapping,
                left,
                right,
            } => Code::postfix(format!(
                "i{}({}, {})",
                op.mnemonic(),
                self.expression(left),
                self.expression(right)
            )),
            Expr::Binary {
                op, left, right, ..
            } => self.operator(*op, left, right),
            Expr::Negate {
                mode: Mode::Wrapping,
                operand,
            } => Code::postfix(format!("ineg({})", self.expression(operand))),
            Expr::Negate { operand, .. } => Code::unary(format!(
                "-{}",
                self.code(operand).at_least(Binding::Postfix)
            )),
            Expr::Truth(condition) => Code {
                text: self.condition(condition),
                binding: Binding::Test,
            },
            Expr::Float(operand) => Code::postfix(format!("to_real({})", self.expression(operand))),
            Expr::Length(vector) => {
                Code::postfix(format!("length_of({})", self.expression(vector)))
            }
        }
    }

    fn operator(&self, op: Arithmetic, left: &Expr, right: &Expr) -> Code {
        let (op, right) = without_negative(op, right);
        let right = &*right;
        let (binding, tighter) = match op {
            Arithmetic::Add | Arithmetic::Subtract => (Binding::Sum, Binding::Product),
            _ => (Binding::Product, Binding::Unary),
        };
        let mut first = self.code(left);
        if self.is_narrow(left) && self.is_narrow(right) {
            first = first.cast("luca_int");
        }
        let text = format!(
            "{} {} {}",
            first.at_least(binding),
            op.symbol(),
            self.code(right).at_least(tighter)
        );
        Code { text, binding }
    }

    /// Whether C may take an integer for an `int`, which could overflow where a word would not.
    fn is_narrow(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Truth(_) => true,
            Expr::Load(place) => self.unit.program.types.is_byte(place.ty),
            Expr::Negate {
                mode: Mode::Exact,
                operand,
            } => self.is_narrow(operand),
            _ => expr.as_integer().is_some(),
        }
    }

    pub fn place(&self, place: &Place) -> String {
        self.place_code(place).text
    }

    pub fn address(&self, place: &Place) -> String {
        match self.designator(place) {
            Designator::Direct(variable) => format!("&{variable}"),
            Designator::Through(pointer) => pointer,
        }
    }

    fn place_code(&self, place: &Place) -> Code {
        match self.designator(place) {
            Designator::Direct(variable) => Code::postfix(variable),
            Designator::Through(pointer) => Code::unary(format!("*{pointer}")),
        }
    }

    fn designator(&self, place: &Place) -> Designator {
        let unit = self.unit;
        let mut designator = match place.root {
            Root::Local(local) => Designator::Direct(self.names[local].clone()),
            Root::Global(global) => Designator::Direct(unit.names.globals[global].clone()),
            Root::Target(holder) => Designator::Through(self.names[holder].clone()),
            Root::Object { ref reference, ty } => {
                let pointer = self.cast(reference, ty).at_least(Binding::Postfix);
                if unit.points_to_record(ty) || unit.program.types.is_class(ty) {
                    Designator::Through(pointer)
                } else {
                    Designator::Direct(pointer + "->value")
                }
            }
        };
        for selector in &place.path {
            designator = Designator::Direct(match (selector, designator) {
                (Selector::Index { index, .. }, Designator::Through(pointer)) => {
                    format!("(*{pointer})[{}]", self.expression(index))
                }
                (Selector::Index { index, .. }, Designator::Direct(array)) => {
                    format!("{array}[{}]", self.expression(index))
                }
                (&Selector::Field { owner, field }, Designator::Through(pointer)) => {
                    format!("{pointer}->{}", unit.names.types[owner].fields[field])
                }
                (&Selector::Field { owner, field }, Designator::Direct(record)) => {
                    format!("{record}.{}", unit.names.types[owner].fields[field])
                }
            });
        }
        designator
    }

    pub fn condition(&self, condition: &Condition) -> String {
        let part = |part: &Condition| match (condition, part) {
            (Condition::And(..) | Condition::Checked { .. }, Condition::Or(..))
            | (Condition::Or(..), Condition::And(..) | Condition::Checked { .. }) => {
                format!("({})", self.condition(part))
            }
            _ => self.condition(part),
        };
        match condition {
            Condition::And(first, second) => format!("{} && {}", part(first), part(second)),
            Condition::Or(first, second) => format!("{} || {}", part(first), part(second)),
            Condition::Checked { check, line, test } => {
                format!("{} && {}", self.check(check, *line), part(test))
            }
            Condition::Guard(inner) => format!("NEEDS_NO_CHECKS({})", self.condition(inner)),
            Condition::Not(inner)
                if matches!(**inner, Condition::Isa { .. } | Condition::Guard(_)) =>
            {
                format!("!{}", self.condition(inner))
            }
            Condition::Not(inner) => format!("!({})", self.condition(inner)),
            Condition::Isa { object, class } => format!(
                "luca_isa({}, {})",
                self.expression(object),
                self.class_info(*class)
            ),
            Condition::Compare {
                operand: Operand::Address,
                comparison,
                left,
                right,
            } if !are_alike(left, right) => {
                let negation = if *comparison == Comparison::Equal {
                    ""
                } else {
                    "!"
                };
                format!(
                    "{negation}same_address({}, {})",
                    self.expression(left),
                    self.expression(right)
                )
            }
            Condition::Compare {
                comparison,
                left,
                right,
                ..
            } => self.comparison(left, *comparison, right),
        }
    }

    /// A call that faults, or gives `true`.
    pub fn check(&self, check: &Check, line: u32) -> String {
        let (function, operands) = match *check {
            Check::Range {
                ref value,
                array: Some(array),
                ..
            } => (
                "check_index",
                vec![
                    self.expression(value),
                    format!("LENGTH({})", self.unit.type_name(array)),
                ],
            ),
            Check::Range {
                ref value,
                low: 0,
                high,
                ..
            } if high < i64::MAX => (
                "check_index",
                vec![self.expression(value), text::integer(high + 1)],
            ),
            Check::Range {
                ref value,
                low,
                high,
                ..
            } => (
                "check_range",
                vec![
                    self.expression(value),
                    text::integer(low),
                    text::integer(high),
                ],
            ),
            Check::Element {
                ref vector,
                ref index,
            } => (
                "check_index",
                vec![
                    self.expression(index),
                    format!("length_of({})", self.expression(vector)),
                ],
            ),
            Check::TailCalls(ref count) => ("check_tail_calls", vec![self.expression(count)]),
            Check::Divisor(ref divisor) => (
                "check_divisor",
                vec![format!("{} != 0", self.operand(divisor))],
            ),
            Check::NotNull {
                ref reference,
                is_object: false,
            } => ("check_pointer", vec![self.expression(reference)]),
            Check::NotNull {
                ref reference,
                is_object: true,
            } => ("check_object", vec![self.expression(reference)]),
            Check::Class { ref object, class } => (
                "check_class",
                vec![self.expression(object), self.class_info(class)],
            ),
        };
        format!("{function}({}, AT({line}))", operands.join(", "))
    }

    pub fn class_info(&self, class: TypeId) -> String {
        format!("&{}.info", self.unit.names.types[class].class)
    }

    fn comparison(&self, left: &Expr, comparison: Comparison, right: &Expr) -> String {
        let is_bool =
            left.ty() == Some(TypeId::BOOLEAN) && self.unit.program.types.is_byte(TypeId::BOOLEAN);
        if is_bool && let Some(value) = right.as_integer() {
            match (comparison.holds(0, value), comparison.holds(1, value)) {
                (false, true) => return self.operand(left),
                (true, false) => return format!("!{}", self.code(left).at_least(Binding::Unary)),
                _ => {}
            }
        }
        // What a FOR loop asks before it steps by 1.
        let word = self.unit.program.word;
        match (comparison, right.as_integer()) {
            (Comparison::Greater, Some(edge)) if edge == word.max() - 1 => {
                format!("{} == LUCA_INT_MAX", self.operand(left))
            }
            (Comparison::Less, Some(edge)) if edge == word.min() + 1 => {
                format!("{} == LUCA_INT_MIN", self.operand(left))
            }
            (Comparison::LessOrEqual, Some(edge)) if edge == word.max() - 1 => {
                format!("{} < LUCA_INT_MAX", self.operand(left))
            }
            _ => format!(
                "{} {} {}",
                self.operand(left),
                comparison.symbol(),
                self.operand(right)
            ),
        }
    }
}

/// Whether C lets two references or addresses be compared as they are.
fn are_alike(left: &Expr, right: &Expr) -> bool {
    *left == Expr::NULL || *right == Expr::NULL || (left.ty().is_some() && left.ty() == right.ty())
}

/// `x + -4` is `x - 4`.
pub fn without_negative(op: Arithmetic, right: &Expr) -> (Arithmetic, Cow<'_, Expr>) {
    // The least INTEGER, of either size, has no negation.
    match right.as_integer() {
        Some(value) if op == Arithmetic::Add && (-i64::from(i32::MAX)..0).contains(&value) => {
            (Arithmetic::Subtract, Cow::Owned(Expr::integer(-value)))
        }
        _ => (op, Cow::Borrowed(right)),
    }
}
