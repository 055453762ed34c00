//! The sizes in which an INTEGER can be stored.

use super::analysis::ranges::Interval;
use crate::machine::WordSize;

/// From the narrowest to the widest. C turns each into a signed integer before any arithmetic, which it would not do
/// for an unsigned one of 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Storage {
    Unsigned8,
    Signed8,
    Unsigned16,
    Signed16,
    Signed32,
    Word,
}

impl Storage {
    pub fn for_values(values: Interval, word: WordSize) -> Self {
        let fits = |low: i32, high: i32| values.is_within(Interval::new(low, high));
        match () {
            _ if fits(0, u8::MAX.into()) => Self::Unsigned8,
            _ if fits(i8::MIN.into(), i8::MAX.into()) => Self::Signed8,
            _ if fits(0, u16::MAX.into()) => Self::Unsigned16,
            _ if fits(i16::MIN.into(), i16::MAX.into()) => Self::Signed16,
            // Without the least value, C can negate any, and divide any by -1.
            _ if fits(-i32::MAX, i32::MAX) && word == WordSize::Bits64 => Self::Signed32,
            _ => Self::Word,
        }
    }

    /// `None` for a word, whose size is the program's choice.
    pub fn bytes(self) -> Option<u64> {
        match self {
            Self::Unsigned8 | Self::Signed8 => Some(1),
            Self::Unsigned16 | Self::Signed16 => Some(2),
            Self::Signed32 => Some(4),
            Self::Word => None,
        }
    }

    /// The name of C's type, without its `_t`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unsigned8 => "uint8",
            Self::Signed8 => "int8",
            Self::Unsigned16 => "uint16",
            Self::Signed16 => "int16",
            Self::Signed32 => "int32",
            Self::Word => "word",
        }
    }
}
