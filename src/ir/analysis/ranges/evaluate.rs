//! What the facts say of an expression, a condition or a check.

use super::facts::{Facts, MULTIPLIABLE, STEPS_PER_SUM};
use super::interval::Interval;
use super::sum::{Atom, Sum};
use crate::ir::expr::{Check, Condition, Expr, Mode};
use crate::ir::model::Statement;
use crate::lvm::instruction::Operand;
use crate::machine::{Arithmetic, Comparison, Constant};

/// How many relations one bound may rest on: `k + i` is below `k + n` if `i` is below `n`, which takes two.
const SEARCH_DEPTH: usize = 2;

/// The value of an integer, a character or a reference.
pub struct Value<'a> {
    pub sum: Sum<'a>,
    pub interval: Interval,
}

impl Value<'_> {
    fn constant(value: i128) -> Self {
        Self {
            sum: Sum::constant(value),
            interval: Interval::exactly(value),
        }
    }
}

impl<'a> Facts<'a> {
    /// The bounds of an integer or a character. A reference is 0 if it is null, and else 1.
    pub fn interval(&self, expr: &'a Expr) -> Interval {
        self.value(expr).interval
    }

    /// The bounds of `left - right`, in true arithmetic.
    pub fn distance(&self, left: &'a Expr, right: &'a Expr) -> Interval {
        self.difference(&self.value(left), &self.value(right))
    }

    /// Whether the outermost operator of an integer expression is sure to give a result that fits in a word.
    pub fn cannot_wrap(&self, expr: &'a Expr) -> bool {
        let word = Interval::word(self.setting.program.word);
        if let Expr::Binary {
            op, left, right, ..
        } = expr
            && op.divides()
        {
            return !(self.interval(left).contains(word.low) && self.interval(right).contains(-1));
        }
        self.true_result(expr).1.is_within(word)
    }

    /// Whether a statement is a check that some run gets to, and that cannot fail.
    pub fn proves(&self, statement: &'a Statement) -> bool {
        self.is_possible() && statement.as_check().is_some_and(|check| self.passes(check))
    }

    pub fn passes(&self, check: &'a Check) -> bool {
        match check {
            Check::Range {
                value, low, high, ..
            } => self.is_within(value, Interval::new(*low, *high)),
            Check::Element { vector, index } => {
                let index = self.value(index);
                self.is_ordered(&Value::constant(0), &index, 0)
                    && self.is_ordered(&index, &self.atom(Atom::Length(vector)), 1)
            }
            Check::Divisor(divisor) => self.is_not_zero(divisor),
            Check::NotNull { reference, .. } => self.interval(reference) == Interval::ONE,
            Check::Class { object, class } => {
                self.interval(object) == Interval::ZERO
                    || self.atom_bounds(Atom::Isa(object, *class)) == Interval::ONE
            }
            Check::Depth(_) => false,
        }
    }

    /// This searches further than `interval` does.
    pub fn is_within(&self, expr: &'a Expr, bounds: Interval) -> bool {
        let value = self.value(expr);
        self.is_ordered(&Value::constant(bounds.low), &value, 0)
            && self.is_ordered(&value, &Value::constant(bounds.high), 0)
    }

    /// Whether `lower + gap <= upper`. This is worth a longer search than the bounds of just any value are.
    fn is_ordered(&self, lower: &Value<'a>, upper: &Value<'a>, gap: i128) -> bool {
        self.difference(lower, upper).high <= -gap
            || lower
                .sum
                .plus(-1, &upper.sum)
                .is_some_and(|excess| self.is_at_most(&excess, -gap))
    }

    /// Whether a comparison or a class test holds, if that is known.
    pub fn decide(&self, test: &'a Condition) -> Option<bool> {
        let (comparison, difference) = match *test {
            Condition::Isa { ref object, class } => (
                Comparison::NotEqual,
                self.atom_bounds(Atom::Isa(object, class)),
            ),
            Condition::Compare {
                operand,
                comparison,
                ref left,
                ref right,
            } if is_counted(operand, left, right) => (comparison, self.distance(left, right)),
            _ => return None,
        };
        difference.compared_with_zero(comparison)
    }

    fn is_not_zero(&self, number: &'a Expr) -> bool {
        match *number {
            Expr::Constant(Constant::Real(value)) => value != 0.0,
            _ if self.atom_bounds(Atom::IsNotZero(number)) == Interval::ONE => true,
            Expr::Float(ref integer) => self.is_not_zero(integer),
            _ => {
                number.ty().is_some_and(|ty| self.setting.is_counted(ty))
                    && !self.interval(number).contains(0)
            }
        }
    }

    /// The bounds of `left - right`.
    pub(super) fn difference(&self, left: &Value<'a>, right: &Value<'a>) -> Interval {
        let apart = left.interval.apply(Arithmetic::Subtract, right.interval);
        match left.sum.plus(-1, &right.sum) {
            Some(sum) => apart.meet(self.sum_bounds(&sum, SEARCH_DEPTH)),
            None => apart,
        }
    }

    pub(super) fn atom(&self, atom: Atom<'a>) -> Value<'a> {
        let sum = Sum::atom(atom);
        Value {
            interval: self.sum_bounds(&sum, SEARCH_DEPTH),
            sum,
        }
    }

    pub fn value(&self, expr: &'a Expr) -> Value<'a> {
        match expr {
            Expr::Constant(Constant::Null) => Value::constant(0),
            _ if let Some(value) = expr.as_integer() => Value::constant(value.into()),
            Expr::Load(place) => self.atom(Atom::of(place)),
            Expr::Length(vector) => self.atom(Atom::Length(vector)),
            _ => {
                let word = self.atom(Atom::Result(expr));
                let (sum, interval) = self.true_result(expr);
                if !interval.is_within(Interval::word(self.setting.program.word)) {
                    return word;
                }
                Value {
                    sum: sum.unwrap_or(word.sum),
                    interval: interval.meet(word.interval),
                }
            }
        }
    }

    /// What the outermost operator would give if it did not wrap: as a sum, if it is one, and as bounds.
    fn true_result(&self, expr: &'a Expr) -> (Option<Sum<'a>>, Interval) {
        let is_long = is_long(expr);
        if !self.setting.budget.spend(STEPS_PER_SUM) && is_long {
            return (None, Interval::ANY);
        }
        let (op, left, right) = match expr {
            Expr::Binary {
                mode: Mode::Real, ..
            }
            | Expr::Negate {
                mode: Mode::Real, ..
            } => return (None, Interval::ANY),
            Expr::Binary {
                op, left, right, ..
            } => (*op, self.value(left), self.value(right)),
            Expr::Negate { operand, .. } => (
                Arithmetic::Subtract,
                self.value(&Expr::NULL),
                self.value(operand),
            ),
            _ => return (None, Interval::ANY),
        };
        let sum = match op {
            Arithmetic::Add => left.sum.plus(1, &right.sum),
            Arithmetic::Subtract => left.sum.plus(-1, &right.sum),
            Arithmetic::Multiply => self.product(&left, &right),
            Arithmetic::Divide | Arithmetic::Remainder => None,
        };
        let mut interval = left.interval.apply(op, right.interval);
        if let Some(sum) = &sum {
            let depth = if is_long { 0 } else { SEARCH_DEPTH };
            interval = interval.meet(self.sum_bounds(sum, depth));
        }
        (sum, interval)
    }

    fn product(&self, left: &Value<'a>, right: &Value<'a>) -> Option<Sum<'a>> {
        match (left.interval.as_single(), right.interval.as_single()) {
            (Some(factor), _) => Sum::default().plus(factor, &right.sum),
            (_, Some(factor)) => Sum::default().plus(factor, &left.sum),
            _ => {
                let mut atoms = left.sum.atoms().chain(right.sum.atoms());
                let are_small = atoms.all(|atom| self.atom_bounds(atom).is_within(MULTIPLIABLE));
                are_small.then(|| left.sum.times(&right.sum))?
            }
        }
    }
}

/// A long expression is seldom an index, or written twice. To relate it to others would only cost time.
pub fn is_long(expr: &Expr) -> bool {
    const MOST_OPERATORS: usize = 7;
    fn operators(expr: &Expr) -> usize {
        match expr {
            Expr::Binary { left, right, .. } => 1 + operators(left) + operators(right),
            _ => 0,
        }
    }
    operators(expr) > MOST_OPERATORS
}

/// Whether a comparison is one of values that facts are about. Two references that are both 1 may yet differ.
pub fn is_counted(operand: Operand, left: &Expr, right: &Expr) -> bool {
    match operand {
        Operand::Integer | Operand::Char => true,
        Operand::Address => *left == Expr::NULL || *right == Expr::NULL,
        Operand::Real | Operand::String => false,
    }
}
