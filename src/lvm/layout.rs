//! Sizes and offsets in bytes, as a 64-bit C compiler lays the types out.

use super::types::{Shape, TypeId, Types};
use crate::machine::WordSize;

/// The memory that a value, or the object behind a reference, takes.
#[derive(Clone, Debug, Default)]
pub struct Extent {
    pub size: u64,
    alignment: u64,
    /// Bit n is set if word n is a reference. [`ANY_WORD`] if it has references and is too large for that.
    pub references: u64,
    /// The offsets of the fields that a record or class declares.
    pub offsets: Vec<u64>,
}

pub const ANY_WORD: u64 = u64::MAX;
const LARGEST_MAPPED: u64 = 63 * 8;

impl Extent {
    fn scalar(size: u64, is_reference: bool) -> Self {
        Self {
            size,
            alignment: size,
            references: is_reference.into(),
            offsets: Vec::new(),
        }
    }

    /// Sizes saturate, and the verifier refuses those past its limit.
    fn append(&mut self, part: &Extent, count: u64) -> u64 {
        let offset = self
            .size
            .checked_next_multiple_of(part.alignment)
            .unwrap_or(u64::MAX);
        self.size = offset.saturating_add(part.size.saturating_mul(count));
        self.alignment = self.alignment.max(part.alignment);
        if self.size > LARGEST_MAPPED {
            self.references = if self.references | part.references == 0 {
                0
            } else {
                ANY_WORD
            };
        } else {
            (0..count).for_each(|index| {
                self.references |= part.references << ((offset + index * part.size) / 8)
            });
        }
        offset
    }

    fn padded(mut self) -> Self {
        self.alignment = self.alignment.max(1);
        self.size = self
            .size
            .max(1)
            .checked_next_multiple_of(self.alignment)
            .unwrap_or(u64::MAX);
        self
    }
}

#[derive(Debug)]
pub struct Layout {
    /// A class has the extent of its objects here.
    extents: Vec<Extent>,
    reference: Extent,
}

impl Layout {
    pub fn new(types: &Types, word: WordSize) -> Self {
        let mut layout = Self {
            extents: Vec::new(),
            reference: Extent::scalar(8, true),
        };
        for id in types.ids() {
            let mut extent = Extent::default();
            match &types[id].shape {
                _ if types.is_byte(id) => extent = Extent::scalar(1, false),
                Shape::Integer | Shape::Real | Shape::Boolean => {
                    extent = Extent::scalar((word.bits() / 8).into(), false)
                }
                Shape::Array { count, element } => {
                    _ = extent.append(layout.value(types, *element), *count)
                }
                Shape::Record(_) => {}
                Shape::Class(class) => match class.parent {
                    Some(parent) => _ = extent.append(&layout.extents[parent.0], 1),
                    None => extent = Extent::scalar(8, false),
                },
                _ => extent = layout.reference.clone(),
            }
            extent.offsets = types
                .fields(id)
                .iter()
                .map(|field| extent.append(layout.value(types, field.ty), 1))
                .collect();
            layout.extents.push(extent.padded());
        }
        layout
    }

    /// The extent of a variable of this type.
    pub fn value(&self, types: &Types, id: TypeId) -> &Extent {
        if types.is_reference(id) {
            &self.reference
        } else {
            &self.extents[id.0]
        }
    }

    /// The extent of what `NEW` makes for a pointer or class type, or of one element of a vector.
    pub fn object(&self, types: &Types, id: TypeId) -> &Extent {
        if types.class(id).is_some() {
            &self.extents[id.0]
        } else {
            self.value(types, types.inner(id))
        }
    }

    pub fn offset(&self, owner: TypeId, field: usize) -> u64 {
        self.extents[owner.0].offsets[field]
    }
}
