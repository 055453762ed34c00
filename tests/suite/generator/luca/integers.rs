//! INTEGER expressions whose bounds can be guessed: sizes, limits and indices.

use super::Generator;
use super::types::SMALL;

/// An expression, with its bounds if all sizes are as usual.
#[derive(Clone)]
pub struct Ranged {
    pub text: String,
    pub low: i64,
    pub high: i64,
}

impl Ranged {
    pub fn new(text: impl Into<String>, low: i64, high: i64) -> Self {
        Self {
            text: text.into(),
            low,
            high,
        }
    }

    pub fn constant(value: i64) -> Self {
        Self::new(literal(value), value, value)
    }

    fn apply(&self, operator: char, right: &Self) -> Self {
        let results = [self.low, self.high].map(|a| {
            [right.low, right.high].map(|b| match operator {
                '+' => a.saturating_add(b),
                '-' => a.saturating_sub(b),
                '*' => a.saturating_mul(b),
                '/' => a.checked_div(b).unwrap_or(0),
                _ => a.signum() * (b.saturating_abs() - 1),
            })
        });
        let mut results = results.concat();
        results.extend((operator == '%').then_some(0));
        results.sort();
        Self::new(
            format!("({} {operator} {})", self.text, right.text),
            results[0],
            results[results.len() - 1],
        )
    }

    fn width(&self) -> i64 {
        self.high.saturating_sub(self.low)
    }
}

pub fn literal(value: i64) -> String {
    if value < 0 {
        format!("({value})")
    } else {
        value.to_string()
    }
}

impl Generator<'_> {
    /// A counter, a size, or an integer that has been tested.
    pub fn bounded(&mut self, depth: u32) -> Ranged {
        match (self.dice.below(8), self.scope.known.last()) {
            (0..3, Some(innermost)) => innermost.clone(),
            (3..5, Some(_)) => self.dice.pick(&self.scope.known),
            (7, _) => Ranged::constant(self.dice.between(0, SMALL)),
            _ => match self.place("Size", depth.saturating_sub(1)) {
                Some(size) => Ranged::new(size, 0, SMALL),
                None => Ranged::constant(self.dice.between(0, SMALL)),
            },
        }
    }

    pub fn formula(&mut self, depth: u32) -> Ranged {
        if depth == 0 {
            return self.bounded(0);
        }
        let left = self.formula(depth - 1);
        let (operator, right) = match self.dice.below(17) {
            0..5 => return left,
            5..8 => ('+', self.formula(depth - 1)),
            8 | 9 => ('-', self.bounded(depth)),
            10 | 11 | 16 => ('*', self.bounded(depth)),
            12 => (
                self.dice.pick(&['+', '-', '*']),
                Ranged::constant(self.dice.between(-1, 3)),
            ),
            13 => ('/', Ranged::constant(self.dice.pick(&[2, 2, 3, -2]))),
            14 => return Ranged::constant(self.dice.between(0, 9)).apply('-', &left),
            _ => (self.dice.pick(&['%', '%', '/']), self.positive()),
        };
        if "+*".contains(operator) && self.dice.one_in(4) {
            return right.apply(operator, &left);
        }
        left.apply(operator, &right)
    }

    pub fn positive(&mut self) -> Ranged {
        let number = self.bounded(0);
        let is_risked = number.low < number.high && self.takes_risk();
        let shift = 1_i64.saturating_sub(number.low).clamp(0, 9) - i64::from(is_risked);
        number.apply('+', &Ranged::constant(shift))
    }

    /// An integer that stays within bounds, often just so. With a risk, it goes just outside.
    pub fn integer_within(&mut self, low: i64, high: i64, depth: u32) -> String {
        if depth == 0 {
            return match self.scope.known.last() {
                Some(known) if low <= known.low && known.high <= high => known.text.clone(),
                _ => literal(self.dice.between(low, high.min(low + 7))),
            };
        }
        let overshoot = i64::from(self.takes_risk());
        for complexity in [self.dice.below(3) as u32, 1, 0] {
            let formula = self.formula(complexity);
            if !(0..=high - low).contains(&formula.width())
                || !(-1000..1000).contains(&formula.low)
                || self.dice.one_in(25)
            {
                continue;
            }
            let is_inside = low <= formula.low && formula.high <= high;
            let shift = match self.dice.below(4) {
                0 | 1 if is_inside && overshoot == 0 => 0,
                0..3 => low - formula.low - overshoot,
                _ => high - formula.high + overshoot,
            };
            return match shift {
                0 => formula.text,
                1.. => format!("{} + {shift}", formula.text),
                _ => format!("{} - {}", formula.text, -shift),
            };
        }
        let any = self.value("INTEGER", depth - 1);
        let count = high - low + 1;
        if self.dice.one_in(2) {
            return format!(
                "({any} % {count} + {count}) % {} + {}",
                count + overshoot,
                literal(low)
            );
        }
        let test = self.range_test(&any, low, high + overshoot);
        self.conditions.push(test);
        any
    }

    /// That a value is within bounds, in one of the ways to say so.
    pub fn range_test(&mut self, value: &str, low: i64, high: i64) -> String {
        let [below, low, high, above] = [low - 1, low, high, high + 1].map(literal);
        match self.dice.below(5) {
            0 => format!("{value} >= {low} AND {value} <= {high}"),
            1 => format!("{value} > {below} AND {above} > {value}"),
            2 => format!("NOT ({value} < {low} OR {value} > {high})"),
            3 => format!("{value} < {above} AND {low} <= {value}"),
            _ => format!("{value} >= {low} AND {value} < {above}"),
        }
    }
}
