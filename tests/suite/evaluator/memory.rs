//! Memory as one row of cells, each of which holds a scalar. No cell is used twice, so a stale address is noticed.

use index_vec::IndexVec;
use luca2c::internals::lvm::types::{FieldId, Shape, TypeId, Types};

/// Counts objects in the order that they are made.
pub type ObjectId = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value<'a> {
    /// In C it could be anything.
    Unset,
    /// A BOOLEAN or a CHAR too.
    Integer(i64),
    Real(f64),
    /// A line that was read lives in an object.
    Text(&'a str, Option<ObjectId>),
    Reference(Option<ObjectId>),
    Address(Address),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Address {
    pub cell: usize,
    /// The object that the cell is in, if it is on the heap.
    pub object: Option<ObjectId>,
    /// The latest exclusive formal that it has been passed for.
    pub borrow: Option<u32>,
}

impl Address {
    pub fn plus(self, cells: usize) -> Self {
        Self {
            cell: self.cell + cells,
            ..self
        }
    }
}

impl Value<'_> {
    /// The object that the value keeps alive.
    pub fn object(self) -> Option<ObjectId> {
        match self {
            Self::Text(_, object) | Self::Reference(object) => object,
            Self::Address(address) => address.object,
            _ => None,
        }
    }

    /// Equal values give equal bits, and what is zero or unset gives 0.
    fn bits(self) -> u64 {
        match self {
            Self::Integer(value) => value as u64,
            Self::Real(value) => value.to_bits(),
            Self::Text(text, _) if !text.is_empty() => text.as_ptr() as u64,
            Self::Reference(Some(object)) => object as u64 + 1,
            Self::Address(address) => address.cell as u64 + 1,
            _ => 0,
        }
    }
}

pub struct Object {
    /// The pointer type, vector type or class that it was made with.
    pub ty: TypeId,
    pub start: usize,
    pub size: usize,
    /// Of a vector.
    pub length: usize,
}

#[derive(Default)]
pub struct Memory<'a> {
    pub cells: Vec<Value<'a>>,
    pub objects: Vec<Object>,
    /// The number of stores so far.
    pub clock: u64,
    /// For each cell, the clock at its latest store.
    pub stored_at: Vec<u64>,
    /// A hash of all the cells, to tell whether a state has come round again.
    pub fingerprint: u64,
}

impl<'a> Memory<'a> {
    /// Adds some cells, which are zero or unset, and gives the first.
    pub fn add(&mut self, cells: impl IntoIterator<Item = Value<'a>>) -> usize {
        let start = self.cells.len();
        self.cells.extend(cells);
        self.stored_at.resize(self.cells.len(), 0);
        start
    }

    pub fn set(&mut self, cell: usize, value: Value<'a>) {
        let weight = (2 * cell as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mix = |value: Value<'_>| {
            value
                .bits()
                .wrapping_mul(weight)
                .rotate_left(29)
                .wrapping_mul(weight)
        };
        self.fingerprint ^= mix(self.cells[cell]) ^ mix(value);
        self.cells[cell] = value;
        self.clock += 1;
        self.stored_at[cell] = self.clock;
    }
}

/// How values and objects lie in cells.
pub struct Shapes {
    /// A value of each type that is all zeros.
    pub zeros: IndexVec<TypeId, Vec<Value<'static>>>,
    /// The same for the objects of a class.
    pub instances: IndexVec<TypeId, Vec<Value<'static>>>,
    pub offsets: IndexVec<TypeId, IndexVec<FieldId, usize>>,
}

impl Shapes {
    pub fn new(types: &Types) -> Self {
        // A reference may be to a type that comes later, so each starts as one.
        let mut shapes = Self {
            zeros: types.ids().map(|_| vec![Value::Reference(None)]).collect(),
            instances: types.ids().map(|_| Vec::new()).collect(),
            offsets: types.ids().map(|_| IndexVec::new()).collect(),
        };
        for ty in types.parts_first() {
            let mut fields = types
                .parent(ty)
                .map_or(Vec::new(), |parent| shapes.instances[parent].clone());
            let mut offsets = IndexVec::new();
            for field in types.fields(ty) {
                offsets.push(fields.len());
                fields.extend(&shapes.zeros[field.ty]);
            }
            shapes.zeros[ty] = match types[ty].shape {
                Shape::Integer | Shape::Boolean | Shape::Char => vec![Value::Integer(0)],
                Shape::Real => vec![Value::Real(0.0)],
                Shape::String => vec![Value::Text("", None)],
                Shape::Array { count, element } => shapes.zeros[element].repeat(count as usize),
                // Even an empty record has an address of its own.
                Shape::Record(_) if fields.is_empty() => vec![Value::Integer(0)],
                Shape::Record(_) => fields.clone(),
                _ => vec![Value::Reference(None)],
            };
            shapes.instances[ty] = fields;
            shapes.offsets[ty] = offsets;
        }
        shapes
    }

    pub fn size(&self, ty: TypeId) -> usize {
        self.zeros[ty].len()
    }
}
