//! Sets of consecutive integers. Their bounds are wide enough to hold the product of any two words.

use crate::machine::{Arithmetic, Comparison, WordSize};

/// Empty if `low` is above `high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

/// Beyond any sum that a fact is about.
const FAR: i128 = 1 << 100;

impl Interval {
    pub const ANY: Self = Self {
        low: -FAR,
        high: FAR,
    };
    pub const ZERO: Self = Self { low: 0, high: 0 };
    pub const ONE: Self = Self { low: 1, high: 1 };
    pub const TRUTH: Self = Self { low: 0, high: 1 };

    pub fn new(low: impl Into<i128>, high: impl Into<i128>) -> Self {
        Self {
            low: low.into(),
            high: high.into(),
        }
    }

    pub fn exactly(value: impl Into<i128> + Copy) -> Self {
        Self::new(value, value)
    }

    pub fn at_least(low: i128) -> Self {
        Self { low, ..Self::ANY }
    }

    pub fn at_most(high: i128) -> Self {
        Self { high, ..Self::ANY }
    }

    pub fn word(word: WordSize) -> Self {
        Self::new(word.min(), word.max())
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn as_single(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn contains(self, value: i128) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn is_within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// How a comparison with 0 comes out, if that is the same for every member.
    pub fn compared_with_zero(self, comparison: Comparison) -> Option<bool> {
        let outcome = comparison.holds(self.low, 0);
        let agrees = |value| comparison.holds(value, 0) == outcome;
        (agrees(self.high) && (!self.contains(0) || agrees(0))).then_some(outcome)
    }

    /// What is in both.
    pub fn meet(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// The least interval that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// Like [`Self::hull`], but a bound that moves at all moves far, so that it cannot move often.
    pub fn widen(self, other: Self) -> Self {
        let low = match other.low {
            low if low >= self.low => self.low,
            0.. => 0,
            _ => -FAR,
        };
        let high = if other.high <= self.high {
            self.high
        } else {
            FAR
        };
        Self { low, high }
    }

    pub fn plus(self, other: Self) -> Self {
        Self::new(
            self.low.saturating_add(other.low),
            self.high.saturating_add(other.high),
        )
    }

    pub fn times(self, factor: i128) -> Self {
        let first = Self::exactly(self.low.saturating_mul(factor));
        first.hull(Self::exactly(self.high.saturating_mul(factor)))
    }

    /// The integers that lie in this interval once they are multiplied by `factor`, which is not 0.
    pub fn before_times(self, factor: i128) -> Self {
        let Self { low, high } = self.times(factor.signum());
        Self::new(
            -(-low).div_euclid(factor.abs()),
            high.div_euclid(factor.abs()),
        )
    }

    /// The true results of an operation, before any wrapping. A divisor of 0 gives no result.
    pub fn apply(self, op: Arithmetic, right: Self) -> Self {
        let largest_left = self.low.abs().max(self.high.abs());
        let largest_right = right.low.abs().max(right.high.abs());
        match op {
            Arithmetic::Add => self.plus(right),
            Arithmetic::Subtract => self.plus(right.times(-1)),
            Arithmetic::Multiply => self.times(right.low).hull(self.times(right.high)),
            Arithmetic::Divide if right.low >= 0 && right.high > 0 => {
                let quotients = |divisor: i128| Self::new(self.low / divisor, self.high / divisor);
                quotients(right.low.max(1)).hull(quotients(right.high))
            }
            Arithmetic::Divide => Self::new(-largest_left, largest_left),
            Arithmetic::Remainder => {
                let most = (largest_right - 1).max(0);
                self.hull(Self::ZERO).meet(Self::new(-most, most))
            }
        }
    }
}
