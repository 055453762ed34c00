//! Guesses a condition under which the checks in a counting loop will pass: an index that moves with the counter
//! is in range in every round if it is in the first and in the last.
//!
//! The guard reads only the counter and what is invariant, so it cannot fault.

use super::counting::CountingLoop;
use crate::ir::expr::{Addition, Check, Condition, Expr, Mode};
use crate::ir::model::Position;
use crate::lvm::instruction::Operand;
use crate::machine::{Arithmetic, Comparison, WordSize};

/// The values that an index is made of are held within this, so that their sum cannot wrap even in 32 bits.
const REACH: i64 = 1 << 28;

/// An index as the counter, or its negation, plus what is invariant.
struct Line<'a> {
    rises: bool,
    constant: i64,
    others: Vec<&'a Expr>,
}

struct Guess<'a> {
    counting: &'a CountingLoop<'a>,
    word: WordSize,
    is_upward: bool,
    /// What the counter must stay within at the top of the loop.
    lowest: i64,
    highest: i64,
    /// These come before the tests of indices, which rely on them.
    first_tests: Vec<Condition>,
    index_tests: Vec<Condition>,
}

/// `None` if no check moves with the counter.
pub fn guess(
    counting: &CountingLoop<'_>,
    checks: &[(Position, &Check)],
    word: WordSize,
) -> Option<Condition> {
    let is_upward = matches!(
        counting.comparison,
        Comparison::Less | Comparison::LessOrEqual
    );
    let mut guess = Guess {
        counting,
        word,
        is_upward,
        lowest: -REACH,
        highest: REACH,
        first_tests: Vec::new(),
        index_tests: Vec::new(),
    };
    match counting.step.as_integer() {
        Some(step) if is_small(step) && (step > 0) == is_upward => {}
        None if is_upward => guess.require_within(&counting.step, 0, REACH),
        _ => return None,
    }
    let mut has_moving_check = false;
    for &(position, check) in checks {
        guess.cover_if_invariant(check);
        has_moving_check |= guess.cover_if_moving(check, position).is_some();
    }
    if !has_moving_check {
        return None;
    }
    guess.finish()
}

fn is_small(value: i64) -> bool {
    (-REACH..=REACH).contains(&value)
}

fn add(tests: &mut Vec<Condition>, test: Condition) {
    if !tests.contains(&test) {
        tests.push(test);
    }
}

fn at_least(value: Expr, low: i64) -> Condition {
    Condition::integers(value, Comparison::GreaterOrEqual, Expr::integer(low))
}

fn at_most(value: Expr, high: i64) -> Condition {
    Condition::integers(value, Comparison::LessOrEqual, Expr::integer(high))
}

fn not_null(reference: &Expr) -> Condition {
    Condition::Compare {
        operand: Operand::Address,
        comparison: Comparison::NotEqual,
        left: reference.clone(),
        right: Expr::NULL,
    }
}

fn below_length(index: Expr, vector: &Expr) -> Condition {
    Condition::integers(
        index,
        Comparison::Less,
        Expr::Length(Box::new(vector.clone())),
    )
}

impl Guess<'_> {
    fn require_within(&mut self, value: &Expr, low: i64, high: i64) {
        add(&mut self.first_tests, at_least(value.clone(), low));
        add(&mut self.first_tests, at_most(value.clone(), high));
    }

    fn cover_if_invariant(&mut self, check: &Check) {
        let is_invariant = |expr| self.counting.body.is_invariant(expr);
        match check {
            Check::Range {
                value, low, high, ..
            } if is_invariant(value) => self.require_within(value, *low, *high),
            Check::NotNull { reference, .. } if is_invariant(reference) => {
                add(&mut self.first_tests, not_null(reference))
            }
            Check::Element { vector, index } if is_invariant(vector) && is_invariant(index) => {
                add(&mut self.first_tests, not_null(vector));
                add(&mut self.index_tests, at_least(index.clone(), 0));
                add(&mut self.index_tests, below_length(index.clone(), vector));
            }
            _ => {}
        }
    }

    fn cover_if_moving(&mut self, check: &Check, position: Position) -> Option<()> {
        let counting = self.counting;
        let index = match check {
            Check::Range {
                value, low, high, ..
            } if is_small(*low) && is_small(*high) => value,
            Check::Element { vector, index } if counting.body.is_invariant(vector) => index,
            _ => return None,
        };
        let line = self.line(index)?;
        // How far the counter is here from its value at the top.
        let moved = if position > counting.step_at {
            counting.step.as_integer()?
        } else {
            0
        };
        if let (&Check::Range { low, high, .. }, true, []) = (check, line.rises, &line.others[..]) {
            self.lowest = self.lowest.max(low - line.constant - moved);
            self.highest = self.highest.min(high - line.constant - moved);
            return Some(());
        }

        for other in &line.others {
            self.require_within(other, -REACH, REACH);
        }
        self.require_within(&counting.counter, -REACH, REACH);
        self.require_within(&counting.limit, -REACH, REACH);
        let mut least = self.index_at(index, &self.plus(&counting.counter, moved));
        let mut greatest =
            self.index_at(index, &self.plus(&counting.limit, self.shortfall() + moved));
        if line.rises != self.is_upward {
            std::mem::swap(&mut least, &mut greatest);
        }
        match check {
            Check::Range { low, high, .. } => {
                add(&mut self.index_tests, at_least(least, *low));
                add(&mut self.index_tests, at_most(greatest, *high));
            }
            Check::Element { vector, .. } => {
                add(&mut self.first_tests, not_null(vector));
                add(&mut self.index_tests, at_least(least, 0));
                add(&mut self.index_tests, below_length(greatest, vector));
            }
            _ => return None,
        }
        Some(())
    }

    fn line<'e>(&self, index: &'e Expr) -> Option<Line<'e>> {
        if *index == self.counting.counter {
            return Some(Line {
                rises: true,
                constant: 0,
                others: Vec::new(),
            });
        }
        let Addition {
            left,
            right,
            subtracts,
            ..
        } = index.as_sum()?;
        let is_counter_left = self.counting.body.is_invariant(right);
        let (moving, fixed) = if is_counter_left {
            (left, right)
        } else {
            (right, left)
        };
        if !self.counting.body.is_invariant(fixed) {
            return None;
        }
        let mut line = self.line(moving)?;
        if subtracts && !is_counter_left {
            line.rises = !line.rises;
            line.constant = -line.constant;
        }
        match fixed.as_integer() {
            Some(amount) if !is_small(amount) => return None,
            Some(amount) if subtracts && is_counter_left => line.constant -= amount,
            Some(amount) => line.constant += amount,
            None => line.others.push(fixed),
        }
        Some(line)
    }

    /// An index with a value in place of the counter.
    fn index_at(&self, index: &Expr, value: &Expr) -> Expr {
        match index {
            _ if *index == self.counting.counter => value.clone(),
            Expr::Binary {
                op,
                mode,
                left,
                right,
            } => Expr::binary(
                *op,
                *mode,
                self.index_at(left, value),
                self.index_at(right, value),
                self.word,
            ),
            _ => index.clone(),
        }
    }

    fn plus(&self, expr: &Expr, amount: i64) -> Expr {
        let op = match amount {
            0 => return expr.clone(),
            1.. => Arithmetic::Add,
            _ => Arithmetic::Subtract,
        };
        Expr::binary(
            op,
            Mode::Wrapping,
            expr.clone(),
            Expr::integer(amount.abs()),
            self.word,
        )
    }

    /// How far from its limit the counter is in the last round.
    fn shortfall(&self) -> i64 {
        match self.counting.comparison {
            Comparison::Less => -1,
            Comparison::Greater => 1,
            _ => 0,
        }
    }

    fn finish(self) -> Option<Condition> {
        let counter = self.counting.counter.clone();
        let limit = self.counting.limit.clone();
        let ends = if self.is_upward {
            [
                at_least(counter, self.lowest),
                at_most(limit, self.highest - self.shortfall()),
            ]
        } else {
            [
                at_least(limit, self.lowest - self.shortfall()),
                at_most(counter, self.highest),
            ]
        };
        let mut tests = Vec::from(ends);
        for test in self.first_tests.into_iter().chain(self.index_tests) {
            add(&mut tests, test);
        }
        tests.into_iter().reduce(Condition::and)
    }
}
