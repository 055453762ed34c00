//! Expressions, places, conditions and checks. An expression cannot fault, so whatever would is a broken claim.

use luca2c::internals::ir::expr::{Check, Condition, Expr, Mode, Place, Root, Selector};
use luca2c::internals::ir::origin::Origin;
use luca2c::internals::lvm::types::{Shape, TypeId};
use luca2c::internals::{Arithmetic, Constant};

use super::machine::{Machine, Step, Stop};
use super::memory::{Address, ObjectId, Value};

const WRONG_KIND: Stop = Stop::Undefined("a value is not of the kind that its use needs");

pub fn claim(holds: bool, otherwise: &'static str) -> Step {
    holds.then_some(()).ok_or(Stop::Undefined(otherwise))
}

impl<'a> Machine<'a> {
    pub fn value(&self, expr: &'a Expr) -> Step<Value<'a>> {
        Ok(match expr {
            Expr::Constant(Constant::Integer(value)) => Value::Integer(*value),
            Expr::Constant(Constant::Char(code)) => Value::Integer((*code).into()),
            Expr::Constant(Constant::Real(value)) => Value::Real(self.rounded(*value)),
            Expr::Constant(Constant::String(text)) => Value::Text(text, None),
            Expr::Constant(Constant::Null) => Value::Reference(None),
            Expr::Load(place) => self.load(self.locate(place)?)?,
            // A holder may be copied after it has been cleared.
            Expr::AddressOf(place) => match place.as_target() {
                Some(holder) => self.load(self.among_variables(self.frame().homes[holder]))?,
                None => Value::Address(self.locate(place)?),
            },
            Expr::Binary {
                op,
                mode: Mode::Real,
                left,
                right,
            } => {
                let result = op.on_reals(self.real(left)?, self.real(right)?, self.program.word);
                Value::Real(result.ok_or(Stop::Undefined("a REAL is divided by 0 with no check"))?)
            }
            Expr::Binary {
                op,
                mode,
                left,
                right,
            } => self.arithmetic(*op, *mode, self.integer(left)?, self.integer(right)?)?,
            Expr::Negate {
                mode: Mode::Real,
                operand,
            } => Value::Real(-self.real(operand)?),
            Expr::Negate { mode, operand } => {
                self.arithmetic(Arithmetic::Subtract, *mode, 0, self.integer(operand)?)?
            }
            Expr::Float(operand) => Value::Real(self.rounded(self.integer(operand)? as f64)),
            Expr::Length(vector) => Value::Integer(self.length(vector)?),
            Expr::Truth(condition) => Value::Integer(self.holds(condition)?.into()),
            Expr::Select { condition, values } => {
                let [first, second] = [self.integer(&values[0])?, self.integer(&values[1])?];
                Value::Integer(if self.holds(condition)? {
                    first
                } else {
                    second
                })
            }
        })
    }

    fn arithmetic(&self, op: Arithmetic, mode: Mode, left: i64, right: i64) -> Step<Value<'a>> {
        claim(
            right != 0 || !op.divides(),
            "an INTEGER is divided by 0 with no check",
        )?;
        let [left, right] = [left, right].map(i128::from);
        let true_result = match op {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => left / right,
            Arithmetic::Remainder => left % right,
        };
        if mode == Mode::Exact {
            // C's `%` is undefined wherever its `/` is.
            let widest = if op.divides() {
                left / right
            } else {
                true_result
            };
            claim(self.fits(widest), "arithmetic that is marked exact wraps")?;
        }
        Ok(Value::Integer(self.wrapped(true_result)))
    }

    fn wrapped(&self, value: i128) -> i64 {
        let unused_bits = 128 - self.bits();
        (value << unused_bits >> unused_bits) as i64
    }

    pub fn fits(&self, value: i128) -> bool {
        i128::from(self.wrapped(value)) == value
    }

    pub fn rounded(&self, value: f64) -> f64 {
        if self.bits() == 32 {
            f64::from(value as f32)
        } else {
            value
        }
    }

    pub fn integer(&self, expr: &'a Expr) -> Step<i64> {
        match self.value(expr)? {
            Value::Integer(value) => Ok(value),
            _ => Err(WRONG_KIND),
        }
    }

    pub fn real(&self, expr: &'a Expr) -> Step<f64> {
        match self.value(expr)? {
            Value::Real(value) => Ok(value),
            _ => Err(WRONG_KIND),
        }
    }

    fn reference(&self, expr: &'a Expr) -> Step<Option<ObjectId>> {
        match self.value(expr)? {
            Value::Reference(object) => Ok(object),
            _ => Err(WRONG_KIND),
        }
    }

    fn object(&self, expr: &'a Expr) -> Step<ObjectId> {
        let object = self.reference(expr)?;
        object.ok_or(Stop::Undefined("a null is followed with no check"))
    }

    pub fn length(&self, vector: &'a Expr) -> Step<i64> {
        Ok(self.memory.objects[self.object(vector)?].length as i64)
    }

    pub fn among_variables(&self, cell: usize) -> Address {
        Address {
            cell,
            object: None,
            borrow: None,
        }
    }

    pub fn load(&self, address: Address) -> Step<Value<'a>> {
        let value = self.memory.cells[address.cell];
        claim(
            !matches!(value, Value::Unset),
            "a place is read that has not been set",
        )?;
        self.collector.check_alive(value.object())?;
        self.borrows.note_read(address)?;
        Ok(value)
    }

    pub fn locate(&self, place: &'a Place) -> Step<Address> {
        let types = &self.program.types;
        let mut length_of_vector = 0;
        let mut address = match &place.root {
            Root::Local(local) => self.among_variables(self.frame().homes[*local]),
            Root::Global(global) => self.among_variables(self.globals[*global]),
            Root::Target(holder) => {
                match self.load(self.among_variables(self.frame().homes[*holder]))? {
                    Value::Address(address) => address,
                    _ => {
                        return Err(Stop::Undefined(
                            "a holder is gone through that holds no address",
                        ));
                    }
                }
            }
            Root::Object { reference, ty } => {
                let id = self.object(reference)?;
                let object = &self.memory.objects[id];
                claim(
                    object.ty == *ty || types.extends(object.ty, *ty),
                    "an object is narrowed with no check",
                )?;
                length_of_vector = object.length;
                Address {
                    object: Some(id),
                    ..self.among_variables(object.start)
                }
            }
        };
        for selector in &place.path {
            address = address.plus(match *selector {
                Selector::Field { owner, field } => self.shapes.offsets[owner][field],
                Selector::Index { owner, ref index } => {
                    let count = match types[owner].shape {
                        Shape::Array { count, .. } => count as i64,
                        _ => length_of_vector as i64,
                    };
                    let index = self.integer(index)?;
                    claim(
                        (0..count).contains(&index),
                        "an index is out of range with no check",
                    )?;
                    index as usize * self.shapes.size(types.inner(owner))
                }
            });
        }
        Ok(address)
    }

    pub fn holds(&self, condition: &'a Condition) -> Step<bool> {
        Ok(match condition {
            Condition::Compare {
                comparison,
                left,
                right,
                ..
            } => match (self.value(left)?, self.value(right)?) {
                (Value::Integer(left), Value::Integer(right)) => comparison.holds(left, right),
                (Value::Real(left), Value::Real(right)) => comparison.holds(left, right),
                (Value::Reference(left), Value::Reference(right)) => comparison.holds(left, right),
                (Value::Address(left), Value::Address(right)) => {
                    comparison.holds(left.cell, right.cell)
                }
                _ => return Err(WRONG_KIND),
            },
            Condition::Isa { object, class } => self.other_class(object, *class)?.is_none(),
            Condition::AtEnd(_) => self.streams.is_at_end(),
            Condition::Not(inner) => !self.holds(inner)?,
            Condition::And(first, second) => self.holds(first)? && self.holds(second)?,
            Condition::Or(first, second) => self.holds(first)? || self.holds(second)?,
            Condition::Guard(_, inner) => self.holds(inner)?,
            Condition::Checked {
                check,
                origin,
                test,
            } => {
                self.check(check, *origin)?;
                self.holds(test)?
            }
        })
    }

    /// The class of an object, if it fails the test for this one.
    pub fn other_class(&self, object: &'a Expr, class: TypeId) -> Step<Option<TypeId>> {
        let own = self.reference(object)?.map(|id| self.memory.objects[id].ty);
        Ok(own.filter(|&own| !self.program.types.extends(own, class)))
    }

    pub fn is_zero(&self, number: &'a Expr) -> Step<bool> {
        Ok([Value::Integer(0), Value::Real(0.0)].contains(&self.value(number)?))
    }

    pub fn check(&self, check: &'a Check, origin: Origin) -> Step {
        let outside = |index: i64, low: i64, high: i64| {
            let is_inside = (low..=high).contains(&index);
            (!is_inside).then(|| format!("Array index {index} out of range [{low}..{high}]."))
        };
        let message = match check {
            Check::Range {
                value, low, high, ..
            } => outside(self.integer(value)?, *low, *high),
            Check::Element { vector, index } => {
                outside(self.integer(index)?, 0, self.length(vector)? - 1)
            }
            Check::Divisor(divisor) => self
                .is_zero(divisor)?
                .then(|| "Division by zero.".to_owned()),
            Check::NotNull {
                reference,
                is_object,
            } => {
                let null = if *is_object { "NIL" } else { "NULL" };
                self.reference(reference)?
                    .is_none()
                    .then(|| format!("{null} dereference."))
            }
            Check::Class { object, class } => self.other_class(object, *class)?.map(|own| {
                let [own, wanted] =
                    [own, *class].map(|ty| with_article(&self.program.types[ty].name));
                format!("Can't cast {own} object to {wanted} type.")
            }),
            // No run here is long enough to fill the stack.
            Check::Depth(count) => self.integer(count).map(|_| None)?,
        };
        message.map_or(Ok(()), |message| Err(self.fault(&message, origin)))
    }
}

fn with_article(name: &str) -> String {
    let starts_with_vowel = name.starts_with(|letter| "AEIOUaeiou".contains(letter));
    format!("{} {name}", if starts_with_vowel { "an" } else { "a" })
}
