//! The arithmetic of the Luca machine, in the terms that every stage shares.

/// The width of INTEGER and REAL.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum WordSize {
    /// 32 bits, as in the earlier LVM
    #[cfg_attr(feature = "clap", value(name = "32"))]
    Bits32,
    /// 64 bits
    #[default]
    #[cfg_attr(feature = "clap", value(name = "64"))]
    Bits64,
}

impl WordSize {
    /// If `i + step` compared so with `i` asks whether the sum wraps, the comparison and the constant that ask it of `i`.
    pub(crate) fn wraps_when(self, step: i64, comparison: Comparison) -> Option<(Comparison, i64)> {
        match (step.signum(), comparison) {
            (1, Comparison::Less) => Some((Comparison::Greater, self.max() - step)),
            (-1, Comparison::Greater) => Some((Comparison::Less, self.min() - step)),
            _ => None,
        }
    }

    pub(crate) fn bits(self) -> u32 {
        match self {
            Self::Bits32 => 32,
            Self::Bits64 => 64,
        }
    }

    pub(crate) fn min(self) -> i64 {
        i64::MIN >> (64 - self.bits())
    }

    pub(crate) fn max(self) -> i64 {
        !self.min()
    }

    pub(crate) fn wrap(self, value: i64) -> i64 {
        value << (64 - self.bits()) >> (64 - self.bits())
    }

    /// The whole part of a real, if that is an INTEGER.
    pub(crate) fn truncate(self, value: f64) -> Option<i64> {
        let least = self.min() as f64;
        (least..-least).contains(&value).then_some(value as i64)
    }

    pub(crate) fn round(self, value: f64) -> f64 {
        match self {
            Self::Bits32 => f64::from(value as f32),
            Self::Bits64 => value,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Number {
    Integer,
    Real,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Arithmetic {
    pub const ALL: [Self; 5] = [
        Self::Add,
        Self::Subtract,
        Self::Multiply,
        Self::Divide,
        Self::Remainder,
    ];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        }
    }

    pub fn mnemonic(self) -> &'static str {
        match self {
            Self::Add => "add",
            Self::Subtract => "sub",
            Self::Multiply => "mul",
            Self::Divide => "div",
            Self::Remainder => "mod",
        }
    }

    pub fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }

    /// `None` for a division by zero.
    pub fn on_integers(self, left: i64, right: i64, word: WordSize) -> Option<i64> {
        Some(word.wrap(match self {
            Self::Divide | Self::Remainder if right == 0 => return None,
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide => left.wrapping_div(right),
            Self::Remainder => left.wrapping_rem(right),
        }))
    }

    /// `None` for a division by zero. Reals have no remainder.
    pub fn on_reals(self, left: f64, right: f64, word: WordSize) -> Option<f64> {
        Some(word.round(match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide if right != 0.0 => left / right,
            Self::Divide | Self::Remainder => return None,
        }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    GreaterOrEqual,
    Greater,
    LessOrEqual,
}

impl Comparison {
    pub const ALL: [Self; 6] = [
        Self::Equal,
        Self::NotEqual,
        Self::Less,
        Self::GreaterOrEqual,
        Self::Greater,
        Self::LessOrEqual,
    ];

    /// As C writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::GreaterOrEqual => ">=",
            Self::Greater => ">",
            Self::LessOrEqual => "<=",
        }
    }

    pub fn mnemonic(self) -> &'static str {
        match self {
            Self::Equal => "eq",
            Self::NotEqual => "ne",
            Self::Less => "lt",
            Self::GreaterOrEqual => "ge",
            Self::Greater => "gt",
            Self::LessOrEqual => "le",
        }
    }

    pub fn is_ordering(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    /// True exactly when this one is false, NaN aside.
    pub fn opposite(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::GreaterOrEqual => Self::Less,
            Self::Greater => Self::LessOrEqual,
            Self::LessOrEqual => Self::Greater,
        }
    }

    /// The same comparison with its operands swapped: `a < b` is `b > a`.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::Greater => Self::Less,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::GreaterOrEqual => left >= right,
            Self::Greater => left > right,
            Self::LessOrEqual => left <= right,
        }
    }
}

/// A value known before the program runs. TRUE and FALSE are the integers 1 and 0.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum Constant {
    Integer(i64),
    Real(f64),
    Char(u8),
    String(String),
    Null,
}

/// Reals are compared bit for bit: 0.0 and -0.0 are different constants.
impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => left == right,
            (Self::Real(left), Self::Real(right)) => left.to_bits() == right.to_bits(),
            (Self::Char(left), Self::Char(right)) => left == right,
            (Self::String(left), Self::String(right)) => left == right,
            (Self::Null, Self::Null) => true,
            _ => false,
        }
    }
}

/// The value of a decimal literal, such that [`WordSize::round`] gives what rounding the digits themselves would.
///
/// The nearest double may lie just half way between two floats when the literal does not. It then gives way to its
/// neighbour on the literal's side, unless the word has 64 bits.
pub(crate) fn parse_real(literal: &str, word: WordSize) -> Option<f64> {
    let double: f64 = literal.parse().ok()?;
    let float = f64::from(literal.parse::<f32>().ok()?);
    Some(match word.round(double) {
        _ if word == WordSize::Bits64 => double,
        twice if twice < float => double.next_up(),
        twice if twice > float => double.next_down(),
        _ => double,
    })
}
