//! Guesses tests under which the checks of a region will pass.
//!
//! An index is in range in every round if its least and greatest values are. The range analysis works those out in
//! terms of what does not change. Where it cannot, as for `(low + high) / 2`, the guess goes back to the operands.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::assumptions::Assumptions;
use super::guard::{at_least, at_most, below_length, not_null};
use super::variables::{Variables, operands};
use crate::ir::analysis::budget::Budget;
use crate::ir::analysis::loops::Loops;
use crate::ir::analysis::ranges::{Atom, Facts, Flow, Interval, Sum};
use crate::ir::expr::{Check, Condition, Expr, Mode, Place, SMALL};
use crate::ir::model::Position;
use crate::lvm::instruction::Operand;
use crate::lvm::types::TypeId;
use crate::machine::{Arithmetic, Comparison, Constant, WordSize};

/// Each test comes after those that keep its arithmetic from wrapping.
pub fn guess(
    variables: &Variables<'_>,
    entry: &Facts<'_>,
    unproven: &HashSet<Position>,
    word: WordSize,
    budget: &Rc<Budget>,
) -> Vec<Condition> {
    let statements = variables.code.positioned();
    let checks = statements.filter_map(|(at, statement)| Some((at, statement.as_check()?)));
    let checks = Vec::from_iter(checks.filter(|(at, _)| unproven.contains(at)));
    let slice = variables.slice(checks.iter().filter_map(|(_, check)| number_in(check)));
    if has_uneven_outer_loop(variables, &slice) {
        return Vec::new();
    }
    let assumptions = Assumptions::new(variables, &slice, word);
    let mut start = entry.clone();
    for test in &assumptions.tests {
        if start.decide(test).is_none() {
            start.assume(test, true);
        }
    }
    // What one check says of a value would pass for a reason why the next holds.
    let mut facts = HashMap::new();
    let flow = Flow::of_region(&assumptions.code, start, false, budget);
    flow.visit(assumptions.code.blocks.ids(), |position, _, known| {
        facts.insert(position, known.clone());
    });
    let mut guesser = Guesser {
        variables,
        assumptions: &assumptions,
        facts: &facts,
        word,
        followed: Vec::new(),
        tests: assumptions.tests.clone(),
    };
    for (position, check) in checks {
        guesser.cover(check, position);
    }
    let mut tests = guesser.tests;
    tests.sort_by_key(|test| {
        test.as_integers()
            .map(|(left, _, right)| operands(left).len() + operands(right).len())
    });
    tests
}

fn number_in(check: &Check) -> Option<&Expr> {
    match check {
        Check::Range { value, .. }
        | Check::Element { index: value, .. }
        | Check::Divisor(value) => Some(value),
        _ => None,
    }
}

/// A counter with a long stride stops short of its limit. A guard for the loops inside it would go by the limit, and
/// so might fail in a run that has no fault.
fn has_uneven_outer_loop(variables: &Variables<'_>, slice: &[&Expr]) -> bool {
    let innermost = Loops::new(&variables.code.blocks).innermost().levels();
    let places = slice.iter().filter_map(|variable| variable.loaded());
    let mut steps = places.flat_map(|place| variables.steps(place));
    steps.any(|(position, step)| {
        innermost[position.block] == 0 && !matches!(step.amount(), Some(1 | -1))
    })
}

struct Guesser<'g, 'a> {
    variables: &'g Variables<'a>,
    assumptions: &'a Assumptions,
    /// Before each statement, if the assumptions are met.
    facts: &'g HashMap<Position, Facts<'a>>,
    word: WordSize,
    /// The variables whose assignments have been looked at, for the check in hand.
    followed: Vec<&'a Place>,
    tests: Vec<Condition>,
}

impl<'a> Guesser<'_, 'a> {
    fn cover(&mut self, check: &'a Check, at: Position) {
        self.followed.clear();
        match check {
            Check::Range {
                value, low, high, ..
            } => self.confine(value, Interval::new(*low, *high), at),
            Check::Element { vector, index } if self.variables.is_invariant(vector) => {
                self.confine(index, Interval::at_least(0), at);
                let greatest = self
                    .extreme(index, 1, None, at)
                    .and_then(|sum| self.spell(&sum));
                // Failing that, an index that starts in range may be shown to stay there.
                let tested =
                    greatest.or_else(|| self.variables.is_input(index).then(|| index.clone()));
                self.tests
                    .extend(tested.map(|tested| below_length(&tested, vector)));
            }
            Check::Divisor(Expr::Float(divisor)) => {
                self.confine(divisor, Interval::at_least(1), at)
            }
            Check::Divisor(divisor) if divisor.ty() == Some(TypeId::INTEGER) => {
                self.confine(divisor, Interval::at_least(1), at);
            }
            _ if self.variables.is_invariant(check) => self.tests.extend(as_test(check)),
            _ => {}
        }
    }

    /// Adds tests that should keep a value within bounds.
    fn confine(&mut self, value: &'a Expr, wanted: Interval, at: Position) {
        let Some(facts) = self.facts.get(&at) else {
            return;
        };
        let mut left_over = Interval::ANY;
        if is_near(wanted.low) && !self.bound_side(value, -1, wanted.low, at) {
            left_over.low = wanted.low;
        }
        if is_near(wanted.high) && !self.bound_side(value, 1, wanted.high, at) {
            left_over.high = wanted.high;
        }
        // Assumptions alone are enough for a side that holds already.
        if !facts.interval(value).is_within(left_over) {
            self.confine_operands(value, left_over, at);
        }
    }

    /// Tests the least value, if `sign` is -1, or the greatest. Tells whether that could be done.
    fn bound_side(&mut self, value: &'a Expr, sign: i128, end: i128, at: Position) -> bool {
        let known = self.facts[&at].interval(value);
        if (sign > 0 && known.high <= end) || (sign < 0 && known.low >= end) {
            return true;
        }
        let Some(mut extreme) = self.extreme(value, sign, Some(end), at) else {
            return false;
        };
        let end = i64::try_from(end - std::mem::take(&mut extreme.constant));
        let (Some(extreme), Ok(end)) = (self.spell(&extreme), end) else {
            return false;
        };
        let test = if sign > 0 { at_most } else { at_least };
        let fits = Interval::word(self.word).contains(end.into());
        self.tests.extend(fits.then(|| test(&extreme, end)));
        fits
    }

    fn confine_operands(&mut self, value: &'a Expr, wanted: Interval, at: Position) {
        let (op, left, right) = match value {
            Expr::Load(place) => return self.confine_variable(value, place, wanted),
            Expr::Binary {
                op, left, right, ..
            } => (*op, &**left, &**right),
            _ => return,
        };
        let constant = |operand: &Expr| {
            operand
                .as_integer()
                .map(i128::from)
                .filter(|&it| is_near(it))
        };
        match (op, constant(left), constant(right)) {
            (Arithmetic::Add, _, Some(amount)) => {
                self.confine(left, wanted.plus(Interval::exactly(-amount)), at)
            }
            (Arithmetic::Subtract, _, Some(amount)) => {
                self.confine(left, wanted.plus(Interval::exactly(amount)), at)
            }
            // A mean lies between its two operands.
            (Arithmetic::Divide, _, Some(2))
                if let Some(sum) = left
                    .as_sum()
                    .filter(|sum| !sum.subtracts && !sum.right.is_constant()) =>
            {
                self.confine(sum.left, wanted, at);
                self.confine(sum.right, wanted, at);
            }
            (Arithmetic::Multiply, Some(factor @ 1..), _) => {
                self.confine(right, wanted.before_times(factor), at)
            }
            (Arithmetic::Multiply, _, Some(factor @ 1..)) => {
                self.confine(left, wanted.before_times(factor), at)
            }
            (Arithmetic::Divide, _, Some(divisor @ 1..)) => {
                self.confine(
                    left,
                    wanted.times(divisor).plus(Interval::new(0, divisor - 1)),
                    at,
                );
            }
            (Arithmetic::Remainder, ..) => {
                self.confine(right, Interval::new(1, wanted.high.saturating_add(1)), at);
                self.confine(left, Interval::at_least(0), at);
            }
            _ => {}
        }
    }

    /// A variable stays within bounds if it starts there, and all that is assigned to it does.
    fn confine_variable(&mut self, value: &'a Expr, place: &'a Place, wanted: Interval) {
        if place.operands().next().is_some() || self.followed.contains(&place) {
            return;
        }
        self.followed.push(place);
        if self.variables.is_input(value) {
            let near = |end: i128| is_near(end).then_some(end as i64);
            self.tests
                .extend(near(wanted.low).map(|low| at_least(value, low)));
            self.tests
                .extend(near(wanted.high).map(|high| at_most(value, high)));
        }
        for (position, assigned) in self.variables.assignments(place) {
            self.confine(assigned, wanted, position);
        }
    }

    /// The least that a value is in any round, if `sign` is -1, or the greatest. It is to be compared with `end`.
    fn extreme(
        &self,
        value: &'a Expr,
        sign: i128,
        end: Option<i128>,
        at: Position,
    ) -> Option<Sum<'a>> {
        let facts = self.facts.get(&at)?;
        let is_counter = |atom| {
            let variable = self.read(atom);
            let place = variable.as_ref().and_then(Expr::loaded);
            place.is_some_and(|place| self.variables.steps(place).next().is_some())
        };
        let is_fixed = |atom| self.read_before_loop(atom).is_some();
        let signed = Sum::default().plus(sign, &facts.value(value).sum)?;
        let is_of_use = |bound: &Sum<'a>| match (bound.terms.is_empty(), end) {
            (true, Some(end)) => bound.constant <= sign * end,
            // A constant as large as that comes of an assumption, and not of the program.
            _ => bound.constant.abs() < i128::from(SMALL / 2),
        };
        let bound = facts.fixed_bound(&signed, &is_fixed, &is_counter, &is_of_use)?;
        Sum::default().plus(sign, &bound)
    }

    fn read(&self, atom: Atom<'a>) -> Option<Expr> {
        match atom {
            Atom::Local(local) => Some(self.assumptions.code.local(local).load()),
            Atom::Place(place) => Some(place.load()),
            Atom::Result(expr) => Some(expr.clone()),
            Atom::Length(vector) => Some(Expr::Length(Box::new(vector.clone()))),
            Atom::IsNotZero(_) | Atom::Isa(..) => None,
        }
    }

    /// What a guard can read for an atom, if that does not change in the loop.
    fn read_before_loop(&self, atom: Atom<'a>) -> Option<Expr> {
        let mut starts = self.assumptions.starts.iter();
        match starts.find(|(local, _)| atom == Atom::Local(*local)) {
            Some((_, value)) => Some(value.clone()),
            None => self
                .read(atom)
                .filter(|value| self.variables.is_invariant(value)),
        }
    }

    /// A sum of fixed atoms as an expression, with what is added before what is taken away.
    fn spell(&self, sum: &Sum<'a>) -> Option<Expr> {
        let apply = |op, left, right| Expr::binary(op, Mode::Wrapping, left, right, self.word);
        let integer = |value: i128| {
            Interval::word(self.word)
                .contains(value)
                .then(|| Expr::integer(value as i64))
        };
        let mut parts = Vec::new();
        for term in &sum.terms {
            let factors: Option<Vec<_>> = term
                .atoms()
                .map(|atom| self.read_before_loop(atom))
                .collect();
            let scale = (term.factor.abs() != 1).then_some(integer(term.factor.abs())?);
            let product = scale
                .into_iter()
                .chain(factors?)
                .reduce(|left, right| apply(Arithmetic::Multiply, left, right));
            parts.push((term.factor < 0, product?));
        }
        if sum.constant != 0 {
            parts.push((sum.constant < 0, integer(sum.constant.abs())?));
        }
        parts.sort_by_key(|&(is_negative, _)| is_negative);
        let mut total = None;
        for (is_negative, part) in parts {
            total = Some(match (total, is_negative) {
                (None, false) => part,
                (Some(total), false) => apply(Arithmetic::Add, total, part),
                (total, true) => apply(
                    Arithmetic::Subtract,
                    total.unwrap_or(Expr::integer(0)),
                    part,
                ),
            });
        }
        Some(total.unwrap_or(Expr::integer(0)))
    }
}

/// Whether a bound is one that a guard would test. A farther one stands for none.
fn is_near(bound: i128) -> bool {
    bound.unsigned_abs() <= i32::MAX as u128
}

/// For a check that is not of an integer.
fn as_test(check: &Check) -> Option<Condition> {
    match check {
        Check::NotNull { reference, .. } => Some(not_null(reference)),
        Check::Class { object, class } => Some(Condition::Isa {
            object: object.clone(),
            class: *class,
        }),
        Check::Divisor(divisor) if divisor.ty() == Some(TypeId::REAL) => Some(Condition::Compare {
            operand: Operand::Real,
            comparison: Comparison::NotEqual,
            left: divisor.clone(),
            right: Expr::Constant(Constant::Real(0.0)),
        }),
        _ => None,
    }
}
