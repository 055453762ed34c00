//! The types of a verified program. A type comes after every type that it contains or extends, but for the copies that
//! the optimiser adds.

use std::collections::HashMap;
use std::ops::{Index, IndexMut};

use index_vec::{IndexSlice, IndexVec, define_index_type};

define_index_type! {
    /// A type of the program.
    pub struct TypeId = u32;
}

define_index_type! {
    /// A field among those that one record or class declares.
    pub struct FieldId = u32;
}

define_index_type! {
    /// A place in a class's table of methods.
    pub struct MethodSlot = u32;
}

define_index_type! {
    /// A procedure of the program.
    pub struct ProcedureId = u32;
}

impl TypeId {
    pub const INTEGER: Self = Self::from_raw_unchecked(0);
    pub const REAL: Self = Self::from_raw_unchecked(1);
    pub const CHAR: Self = Self::from_raw_unchecked(2);
    pub const STRING: Self = Self::from_raw_unchecked(3);
    pub const BOOLEAN: Self = Self::from_raw_unchecked(4);
    pub const OBJECT: Self = Self::from_raw_unchecked(5);
}

#[derive(Clone, Debug)]
pub struct Type {
    pub name: String,
    pub shape: Shape,
    /// Of an array, as the source counts.
    pub first_index: i64,
    /// The type that the optimiser has copied to make this one.
    pub original: Option<TypeId>,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Integer,
    Real,
    Char,
    String,
    Boolean,
    Array {
        count: u64,
        element: TypeId,
    },
    Record(IndexVec<FieldId, Field>),
    Pointer(TypeId),
    Vector(TypeId),
    Class(Class),
    /// The address of a variable or of a part of one. No LVM variable has such a type; the IR's do.
    Address(TypeId),
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub ty: TypeId,
}

#[derive(Clone, Debug, Default)]
pub struct Class {
    pub parent: Option<TypeId>,
    /// Its own, not the inherited ones.
    pub fields: IndexVec<FieldId, Field>,
    /// All of them, the inherited ones too.
    pub methods: IndexVec<MethodSlot, ProcedureId>,
    /// The descendants have the numbers that follow this one.
    pub number: u32,
    pub descendants: u32,
}

#[derive(Clone, Debug)]
pub struct Types {
    table: IndexVec<TypeId, Type>,
    addresses: HashMap<TypeId, TypeId>,
    /// LVM lets any integer be stored in a BOOLEAN. Unless a program may do that, a BOOLEAN is one byte.
    pub wide_booleans: bool,
}

impl Default for Types {
    fn default() -> Self {
        let basic = [
            ("INTEGER", Shape::Integer),
            ("REAL", Shape::Real),
            ("CHAR", Shape::Char),
            ("STRING", Shape::String),
            ("BOOLEAN", Shape::Boolean),
            ("OBJECT", Shape::Class(Class::default())),
        ];
        Self {
            table: basic
                .map(|(name, shape)| Type {
                    name: name.to_owned(),
                    shape,
                    first_index: 0,
                    original: None,
                })
                .into_iter()
                .collect(),
            addresses: HashMap::new(),
            wide_booleans: false,
        }
    }
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.table[id]
    }
}

impl IndexMut<TypeId> for Types {
    fn index_mut(&mut self, id: TypeId) -> &mut Type {
        &mut self.table[id]
    }
}

impl Types {
    /// The source's first index in each dimension of an array, or of one that an address leads to, if any is not 0.
    pub fn first_indices(&self, ty: TypeId) -> Option<Vec<i64>> {
        let mut ty = if self.is_address(ty) {
            self.inner(ty)
        } else {
            ty
        };
        let mut indices = Vec::new();
        while let Shape::Array { element, .. } = self[ty].shape {
            indices.push(self[ty].first_index);
            ty = element;
        }
        indices.iter().any(|&first| first != 0).then_some(indices)
    }

    pub fn add(&mut self, name: impl Into<String>, shape: Shape) -> TypeId {
        self.table.push(Type {
            name: name.into(),
            shape,
            first_index: 0,
            original: None,
        })
    }

    pub fn address_of(&mut self, target: TypeId) -> TypeId {
        if let Some(&known) = self.addresses.get(&target) {
            return known;
        }
        let address = self.add("", Shape::Address(target));
        self.addresses.insert(target, address);
        address
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = TypeId> + use<> {
        self.table.indices()
    }

    /// In an order in which each type comes after those that it contains. A copy follows its original.
    pub fn parts_first(&self) -> Vec<TypeId> {
        let mut ids = Vec::from_iter(self.ids());
        ids.sort_by_key(|&id| self[id].original.unwrap_or(id));
        ids
    }

    pub fn class(&self, id: TypeId) -> Option<&Class> {
        match &self[id].shape {
            Shape::Class(class) => Some(class),
            _ => None,
        }
    }

    pub fn is_class(&self, id: TypeId) -> bool {
        self.class(id).is_some()
    }

    pub fn parent(&self, id: TypeId) -> Option<TypeId> {
        self.class(id)?.parent
    }

    pub fn classes(&self) -> impl Iterator<Item = (TypeId, &Class)> {
        self.ids().filter_map(|id| Some((id, self.class(id)?)))
    }

    /// The fields that a record or class declares.
    pub fn fields(&self, id: TypeId) -> &IndexSlice<FieldId, [Field]> {
        match &self[id].shape {
            Shape::Record(fields) | Shape::Class(Class { fields, .. }) => fields,
            _ => IndexSlice::new(&[]),
        }
    }

    pub fn fields_mut(&mut self, id: TypeId) -> &mut IndexSlice<FieldId, [Field]> {
        match &mut self[id].shape {
            Shape::Record(fields) | Shape::Class(Class { fields, .. }) => fields,
            _ => IndexSlice::from_slice_mut(&mut []),
        }
    }

    pub fn methods(&self, id: TypeId) -> &IndexSlice<MethodSlot, [ProcedureId]> {
        match self.class(id) {
            Some(class) => &class.methods,
            None => IndexSlice::new(&[]),
        }
    }

    /// What an array or vector holds, or what a pointer or address leads to; any other type itself.
    pub fn inner(&self, id: TypeId) -> TypeId {
        match self[id].shape {
            Shape::Array { element: inner, .. }
            | Shape::Pointer(inner)
            | Shape::Vector(inner)
            | Shape::Address(inner) => inner,
            _ => id,
        }
    }

    /// The number of elements of an array.
    pub fn count(&self, id: TypeId) -> u64 {
        match self[id].shape {
            Shape::Array { count, .. } => count,
            _ => 0,
        }
    }

    pub fn is_aggregate(&self, id: TypeId) -> bool {
        matches!(self[id].shape, Shape::Array { .. } | Shape::Record(_))
    }

    pub fn is_reference(&self, id: TypeId) -> bool {
        matches!(
            self[id].shape,
            Shape::Pointer(_) | Shape::Vector(_) | Shape::Class(_)
        )
    }

    pub fn is_address(&self, id: TypeId) -> bool {
        matches!(self[id].shape, Shape::Address(_))
    }

    /// Whether the type is a scalar that may point into the heap.
    pub fn is_traced(&self, id: TypeId) -> bool {
        self.is_reference(id) || matches!(self[id].shape, Shape::String | Shape::Address(_))
    }

    pub fn is_byte(&self, id: TypeId) -> bool {
        id == TypeId::CHAR || (id == TypeId::BOOLEAN && !self.wide_booleans)
    }

    /// Whether `class` is `ancestor` or descends from it.
    pub fn extends(&self, class: TypeId, ancestor: TypeId) -> bool {
        let (Some(class), Some(ancestor)) = (self.class(class), self.class(ancestor)) else {
            return false;
        };
        class.number.wrapping_sub(ancestor.number) <= ancestor.descendants
    }

    pub fn common_ancestor(&self, first: TypeId, second: TypeId) -> Option<TypeId> {
        std::iter::successors(Some(first), |&class| self.parent(class))
            .find(|&class| self.extends(second, class))
    }
}
