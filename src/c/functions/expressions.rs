//! The C for expressions and places.

use std::borrow::Cow;

use super::scope::Scope;
use crate::c::code::{Code, Gap, call, code, runtime};
use crate::c::text;
use crate::ir::expr::{Expr, Mode, Place, Root, Selector};
use crate::lvm::types::TypeId;
use crate::machine::Arithmetic;

/// How tightly a piece of C binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Test,
    Sum,
    Product,
    Unary,
    Postfix,
}

struct Term {
    code: Code,
    binding: Binding,
}

impl Binding {
    fn of(self, code: Code) -> Term {
        Term {
            code,
            binding: self,
        }
    }
}

impl Term {
    fn cast(self, ty: Code) -> Self {
        Binding::Unary.of(code![
            "(",
            ty,
            ")",
            Gap::Tight,
            self.at_least(Binding::Unary)
        ])
    }

    fn at_least(self, needed: Binding) -> Code {
        if self.binding >= needed {
            self.code
        } else {
            self.code.in_parentheses()
        }
    }
}

/// How C names a place.
enum Designator {
    Direct(Code),
    /// It is what this pointer leads to.
    Through(Code),
}

impl Scope<'_> {
    pub fn expression(&self, expr: &Expr) -> Code {
        self.term(expr).code
    }

    /// The expression, in parentheses if it binds less tightly than is `needed`.
    pub fn operand(&self, expr: &Expr, needed: Binding) -> Code {
        self.term(expr).at_least(needed)
    }

    /// The expression as a value of the type `wanted`, which may be another class.
    pub fn converted(&self, expr: &Expr, wanted: TypeId) -> Code {
        let is_bool = wanted == TypeId::BOOLEAN && self.unit.program.types.is_byte(wanted);
        match expr.as_integer() {
            Some(value) if is_bool => (value != 0).to_string().into(),
            // C converts to and from `void *` by itself.
            _ if wanted == TypeId::OBJECT || expr.ty() == Some(TypeId::OBJECT) => {
                self.expression(expr)
            }
            _ => self.cast(expr, wanted).code,
        }
    }

    fn cast(&self, expr: &Expr, wanted: TypeId) -> Term {
        let is_other_class =
            self.unit.program.types.is_class(wanted) && expr.ty().is_some_and(|ty| ty != wanted);
        if is_other_class {
            self.term(expr).cast(self.unit.type_name(wanted))
        } else {
            self.term(expr)
        }
    }

    fn term(&self, expr: &Expr) -> Term {
        let applied =
            |function, operand| Binding::Postfix.of(call(function, [self.expression(operand)]));
        match expr {
            Expr::Constant(value) => {
                let literal = text::constant(value, self.unit.program.word);
                match self.constant_name(value) {
                    Some(name) => Binding::Postfix.of(name.into()),
                    None if text::is_negative(value) => Binding::Unary.of(literal),
                    None => Binding::Postfix.of(literal),
                }
            }
            Expr::Load(place) => self.place_term(place),
            Expr::AddressOf(place) => Binding::Unary.of(self.address(place)),
            Expr::Binary {
                op,
                mode: Mode::Wrapping,
                left,
                right,
            } => {
                let operands = [self.expression(left), self.expression(right)];
                Binding::Postfix.of(call(wrapping_function(*op), operands))
            }
            Expr::Binary {
                op, left, right, ..
            } => self.operator(*op, left, right),
            Expr::Negate {
                mode: Mode::Wrapping,
                operand,
            } => applied("ineg", operand),
            Expr::Negate { operand, .. } => {
                Binding::Unary.of(code!["-", self.operand(operand, Binding::Postfix)])
            }
            Expr::Truth(condition) => Binding::Test.of(self.condition(condition)),
            Expr::Select { condition, values } => {
                let [first, second] = values.each_ref().map(|value| self.expression(value));
                Binding::Postfix.of(call("either", [self.condition(condition), first, second]))
            }
            Expr::Float(operand) => applied("to_real", operand),
            Expr::Length(vector) => applied("length_of", vector),
        }
    }

    fn operator(&self, op: Arithmetic, left: &Expr, right: &Expr) -> Term {
        let (op, right) = without_negative(op, right);
        let (binding, tighter) = match op {
            Arithmetic::Add | Arithmetic::Subtract => (Binding::Sum, Binding::Product),
            _ => (Binding::Product, Binding::Unary),
        };
        let mut first = self.term(left);
        if self.is_narrow(left) && self.is_narrow(&right) {
            first = first.cast(runtime("luca_int"));
        }
        let first = first.at_least(binding);
        let second = self.operand(&right, tighter);
        binding.of(code![first, Gap::BeforeOperator, op.symbol(), " ", second])
    }

    /// Whether C may take an integer for an `int`, which could overflow where a word would not.
    fn is_narrow(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Truth(_) => true,
            Expr::Load(place) => {
                let program = self.unit.program;
                program.types.is_byte(place.ty) || program.narrowed_to(place).is_some()
            }
            Expr::Negate {
                mode: Mode::Exact,
                operand,
            } => self.is_narrow(operand),
            _ => expr.as_integer().is_some(),
        }
    }

    pub fn place(&self, place: &Place) -> Code {
        self.place_term(place).code
    }

    /// Whether C writes the place with a `*` before it.
    pub fn is_indirect(&self, place: &Place) -> bool {
        matches!(self.designator(place), Designator::Through(_))
    }

    pub fn address(&self, place: &Place) -> Code {
        match self.designator(place) {
            Designator::Direct(variable) => code!["&", variable],
            Designator::Through(pointer) => pointer,
        }
    }

    fn place_term(&self, place: &Place) -> Term {
        match self.designator(place) {
            Designator::Direct(variable) => Binding::Postfix.of(variable),
            Designator::Through(pointer) => Binding::Unary.of(code!["*", pointer]),
        }
    }

    fn designator(&self, place: &Place) -> Designator {
        let unit = self.unit;
        let mut designator = match place.root {
            Root::Local(local) => Designator::Direct(code![&self.names[local]]),
            Root::Global(global) => Designator::Direct(code![&unit.names.globals[global]]),
            Root::Target(holder) => Designator::Through(code![&self.names[holder]]),
            Root::Object { ref reference, ty } => {
                let pointer = self.cast(reference, ty).at_least(Binding::Postfix);
                if unit.points_to_record(ty) || unit.program.types.is_class(ty) {
                    Designator::Through(pointer)
                } else {
                    Designator::Direct(code![pointer, Gap::Tight, "->value"])
                }
            }
        };
        for selector in &place.path {
            designator = Designator::Direct(self.select(designator, selector));
        }
        designator
    }

    fn select(&self, whole: Designator, selector: &Selector) -> Code {
        match *selector {
            Selector::Index { ref index, .. } => {
                let array = match whole {
                    Designator::Direct(array) => array,
                    Designator::Through(pointer) => code!["(*", pointer, ")"],
                };
                code![array, Gap::Tight, self.expression(index).between("[", "]")]
            }
            Selector::Field { owner, field } => {
                let name = &self.unit.names.types[owner].fields[field];
                match whole {
                    Designator::Direct(record) => code![record, Gap::Tight, ".", name],
                    Designator::Through(pointer) => code![pointer, Gap::Tight, "->", name],
                }
            }
        }
    }
}

fn wrapping_function(op: Arithmetic) -> &'static str {
    match op {
        Arithmetic::Add => "iadd",
        Arithmetic::Subtract => "isub",
        Arithmetic::Multiply => "imul",
        Arithmetic::Divide => "idiv",
        Arithmetic::Remainder => "imod",
    }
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
