//! Sizes and offsets in bytes, as a 64-bit C compiler lays the types out, and where their references lie.

use index_vec::IndexVec;

use super::typed::Variable;
use super::types::{FieldId, Shape, TypeId, Types};
use crate::machine::WordSize;

/// The memory that a value, or the object behind a reference, takes.
#[derive(Clone, Debug)]
pub struct Extent {
    pub size: u64,
    alignment: u64,
    pub references: References,
    /// The offsets of the fields that a record or class declares.
    offsets: IndexVec<FieldId, u64>,
}

/// What the collector has to look at in a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum References {
    None,
    /// The value is itself a reference, a string or an address.
    Itself,
    /// Some of the parts of this array, record or class hold references.
    InParts(TypeId),
}

/// A run of equal values inside an array, a record or an object, each of which holds references.
#[derive(Debug)]
pub struct Part {
    pub kind: PartKind,
    pub offset: u64,
    pub count: u64,
    pub stride: u64,
    pub references: References,
}

#[derive(Debug)]
pub enum PartKind {
    Elements,
    /// The fields that a class inherits.
    Parent,
    Field(FieldId),
}

impl Extent {
    fn scalar(size: u64, references: References) -> Self {
        Self {
            size,
            alignment: size.max(1),
            references,
            offsets: IndexVec::new(),
        }
    }

    pub fn has_references(&self) -> bool {
        self.references != References::None
    }

    /// Adds to the extent of `owner`, and gives the offset. Sizes saturate; the verifier refuses the large ones.
    fn append(&mut self, owner: TypeId, part: &Extent, count: u64) -> u64 {
        let offset = aligned(self.size, part.alignment);
        self.size = offset.saturating_add(part.size.saturating_mul(count));
        self.alignment = self.alignment.max(part.alignment);
        if part.has_references() {
            self.references = References::InParts(owner);
        }
        offset
    }
}

fn aligned(size: u64, alignment: u64) -> u64 {
    size.checked_next_multiple_of(alignment).unwrap_or(u64::MAX)
}

#[derive(Debug)]
pub struct Layout {
    /// A class has the extent of its objects here.
    extents: IndexVec<TypeId, Extent>,
    reference: Extent,
}

impl Layout {
    pub fn new(types: &Types, word: WordSize) -> Self {
        let reference = Extent::scalar(8, References::Itself);
        let mut layout = Self {
            extents: types.ids().map(|_| reference.clone()).collect(),
            reference,
        };
        for id in types.parts_first() {
            layout.extents[id] = layout.measure(types, id, word);
        }
        layout
    }

    fn measure(&self, types: &Types, id: TypeId, word: WordSize) -> Extent {
        let mut extent = Extent::scalar(0, References::None);
        match &types[id].shape {
            _ if types.is_byte(id) => return Extent::scalar(1, References::None),
            Shape::Integer | Shape::Real | Shape::Boolean => {
                return Extent::scalar((word.bits() / 8).into(), References::None);
            }
            Shape::Array { count, element } => {
                extent.append(id, self.value(types, *element), *count);
            }
            Shape::Record(_) => {}
            Shape::Class(class) => {
                // Every object starts with the address of its class.
                let header = Extent::scalar(8, References::None);
                let start = class.parent.map_or(&header, |parent| &self.extents[parent]);
                extent.append(id, start, 1);
            }
            _ => return self.reference.clone(),
        }
        for field in types.fields(id) {
            let offset = extent.append(id, self.value(types, field.ty), 1);
            extent.offsets.push(offset);
        }
        extent.size = aligned(extent.size.max(1), extent.alignment);
        extent
    }

    /// The extent of a variable of this type.
    pub fn value(&self, types: &Types, id: TypeId) -> &Extent {
        if types.is_reference(id) {
            &self.reference
        } else {
            &self.extents[id]
        }
    }

    /// What the collector has to look at in a variable.
    pub fn references_in(&self, types: &Types, variable: &Variable) -> References {
        if variable.by_reference {
            References::Itself
        } else {
            self.value(types, variable.ty).references
        }
    }

    /// The extent of what `NEW` makes for a pointer or class type, or of one element of a vector.
    pub fn object(&self, types: &Types, id: TypeId) -> &Extent {
        if types.is_class(id) {
            &self.extents[id]
        } else {
            self.value(types, types.inner(id))
        }
    }

    pub fn offset(&self, owner: TypeId, field: FieldId) -> u64 {
        self.extents[owner].offsets[field]
    }

    /// The parts of an array, a record or a class's objects that hold references.
    pub fn parts(&self, types: &Types, id: TypeId) -> Vec<Part> {
        let part = |kind, offset, count, extent: &Extent| Part {
            kind,
            offset,
            count,
            stride: extent.size,
            references: extent.references,
        };
        let mut parts = Vec::new();
        if let Shape::Array { count, element } = types[id].shape {
            parts.push(part(
                PartKind::Elements,
                0,
                count,
                self.value(types, element),
            ));
        }
        if let Some(parent) = types.parent(id) {
            parts.push(part(PartKind::Parent, 0, 1, &self.extents[parent]));
        }
        for (field, declared) in types.fields(id).iter_enumerated() {
            let extent = self.value(types, declared.ty);
            parts.push(part(
                PartKind::Field(field),
                self.offset(id, field),
                1,
                extent,
            ));
        }
        parts.retain(|part| part.references != References::None);
        parts
    }
}
