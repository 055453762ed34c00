//! Values, and the words of eight bytes that stand for them on the operand stack and in memory.

use std::num::NonZeroU32;

use super::code::RowId;
use crate::lvm::types::TypeId;

/// A slot of the heap. It is used again once its object has been collected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectId(NonZeroU32);

impl ObjectId {
    pub fn of_slot(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub fn slot(self) -> usize {
        self.0.get() as usize - 1
    }

    /// A reference, an address and a string all keep their object in the low half, where the collector looks.
    pub fn in_bits(bits: u64) -> Option<Self> {
        NonZeroU32::new(bits as u32).map(Self)
    }
}

fn pack(object: Option<ObjectId>, high_half: u32) -> u64 {
    let low_half = object.map_or(0, |object| object.0.get());
    u64::from(high_half) << 32 | u64::from(low_half)
}

fn high_half(bits: u64) -> u32 {
    (bits >> 32) as u32
}

/// Where a value of some type is kept: what an address leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// `None` for the memory that holds the globals and the frames.
    pub object: Option<ObjectId>,
    pub offset: u32,
    pub ty: TypeId,
}

impl Place {
    pub fn among_variables(offset: u32, ty: TypeId) -> Self {
        Self {
            object: None,
            offset,
            ty,
        }
    }

    pub fn in_object(object: ObjectId, offset: u64, ty: TypeId) -> Self {
        Self {
            object: Some(object),
            offset: offset as u32,
            ty,
        }
    }

    pub fn from_bits(bits: u64, ty: TypeId) -> Self {
        Self {
            object: ObjectId::in_bits(bits),
            offset: high_half(bits),
            ty,
        }
    }

    /// The element or field that starts so many bytes further on.
    pub fn part(self, distance: u64, ty: TypeId) -> Self {
        Self {
            object: self.object,
            offset: self.offset + distance as u32,
            ty,
        }
    }
}

/// A STRING.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Text {
    Empty,
    /// The operand of this `spush`.
    Literal(RowId),
    /// A line that was read, which lives on the heap.
    Line(ObjectId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// A BOOLEAN too.
    Integer(i64),
    Real(f64),
    Char(u8),
    String(Text),
    /// A pointer, a vector or an object; `None` is NULL or NIL.
    Reference(Option<ObjectId>),
    Address(Place),
    Template,
}

/// A value as the machine holds it. Memory keeps only the bits, where all zeros are 0, the empty string or NULL.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub bits: u64,
    /// Only for showing it: the verifier has seen to it that each instruction finds the kinds that it takes.
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Scalar(TypeId),
    AddressOf(TypeId),
    Template,
}

impl From<Value> for Word {
    #[inline(always)]
    fn from(value: Value) -> Self {
        let string = Kind::Scalar(TypeId::STRING);
        let (bits, kind) = match value {
            Value::Integer(value) => (value as u64, Kind::Scalar(TypeId::INTEGER)),
            Value::Real(value) => (value.to_bits(), Kind::Scalar(TypeId::REAL)),
            Value::Char(code) => (code.into(), Kind::Scalar(TypeId::CHAR)),
            Value::String(Text::Empty) => (0, string),
            Value::String(Text::Literal(row)) => (pack(None, row.raw() + 1), string),
            Value::String(Text::Line(line)) => (pack(Some(line), 0), string),
            Value::Reference(object) => (pack(object, 0), Kind::Scalar(TypeId::OBJECT)),
            Value::Address(place) => (pack(place.object, place.offset), Kind::AddressOf(place.ty)),
            Value::Template => (0, Kind::Template),
        };
        Self { bits, kind }
    }
}

impl Word {
    pub fn value(self) -> Value {
        let Self { bits, kind } = self;
        match kind {
            Kind::Scalar(TypeId::INTEGER | TypeId::BOOLEAN) => Value::Integer(bits as i64),
            Kind::Scalar(TypeId::REAL) => Value::Real(f64::from_bits(bits)),
            Kind::Scalar(TypeId::CHAR) => Value::Char(bits as u8),
            Kind::Scalar(TypeId::STRING) => Value::String(self.text()),
            Kind::Scalar(_) => Value::Reference(self.object()),
            Kind::AddressOf(ty) => Value::Address(Place::from_bits(bits, ty)),
            Kind::Template => Value::Template,
        }
    }

    /// Of a reference, an address or a string.
    pub fn object(self) -> Option<ObjectId> {
        ObjectId::in_bits(self.bits)
    }

    /// Of a string.
    pub fn text(self) -> Text {
        match (self.object(), high_half(self.bits)) {
            (Some(line), _) => Text::Line(line),
            (None, 0) => Text::Empty,
            (None, row) => Text::Literal(RowId::from_raw(row - 1)),
        }
    }
}

impl Value {
    /// The object that the value keeps alive.
    pub fn object(self) -> Option<ObjectId> {
        match self {
            Self::String(Text::Line(line)) => Some(line),
            Self::Reference(object) => object,
            Self::Address(place) => place.object,
            _ => None,
        }
    }
}
