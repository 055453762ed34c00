//! The machine's memory as the source sees it: variables, their parts, and the values in them.

use super::names::{Named, Names, all_fields};
use crate::lvm::types::{FieldId, Shape, TypeId};
use crate::stepper::{Code, Frame, ObjectId, Place, State, Value};

/// One moment of a run.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub code: &'a Code<'a>,
    pub state: &'a State,
    pub names: &'a Names,
}

/// What the source would call a variable, or a part of one.
#[derive(Clone, Copy, Debug)]
pub enum Location {
    /// A scalar or a record.
    Plain(Place),
    /// A vector, with an index in the next word.
    SplitPointer(Place),
    Array(Elements),
}

#[derive(Clone, Copy, Debug)]
pub struct Elements {
    pub first: Place,
    /// As the source counts.
    pub first_index: i64,
    pub count: u64,
    /// For a matrix that lies row after row, the length of a row. `count` is then of rows.
    pub columns: Option<u64>,
}

#[derive(Clone, Debug)]
pub enum Datum {
    Integer(i64),
    Truth(bool),
    Real(f64),
    Char(u8),
    Text(String),
    /// With the type that it is declared with.
    Reference(Option<ObjectId>, TypeId),
    /// A vector, and an index in it.
    Pointer(Option<ObjectId>, i64),
    Record(Place),
    Array(Elements),
}

impl Location {
    pub fn start(self) -> Place {
        match self {
            Self::Plain(place) | Self::SplitPointer(place) => place,
            Self::Array(elements) => elements.first,
        }
    }
}

impl Elements {
    /// Of an array or a matrix with these sizes. `None` if there are no sizes.
    fn with_dimensions(first: Place, dimensions: &[i64]) -> Option<Self> {
        Some(Self {
            first,
            first_index: 0,
            count: *dimensions.first()? as u64,
            columns: dimensions.get(1).map(|&columns| columns as u64),
        })
    }
}

impl<'a> View<'a> {
    pub fn location_at(&self, place: Place) -> Location {
        let types = self.code.types;
        match &types[place.ty].shape {
            &Shape::Array { count, element } => Location::Array(Elements {
                first: place.part(0, element),
                first_index: types[place.ty].first_index,
                count,
                columns: None,
            }),
            Shape::Record(fields) if self.names.pointer_records.contains(&place.ty) => {
                Location::SplitPointer(place.part(0, fields[0].ty))
            }
            _ => Location::Plain(place),
        }
    }

    /// `None` if the procedure has not yet set the variable up.
    pub fn variable(&self, frame: &Frame, named: &Named) -> Option<Location> {
        let place = self.state.place_of(self.code, frame, named.storage);
        let first = match place.part(0, self.code.types.inner(place.ty)) {
            element if named.is_boxed => {
                let vector = self.state.load(self.code, place).object()?;
                Place::in_object(vector, 0, element.ty)
            }
            element => element,
        };
        Some(match Elements::with_dimensions(first, &named.dimensions) {
            Some(elements) => Location::Array(elements),
            None if named.is_boxed => self.location_at(first),
            None if named.is_split_pointer => Location::SplitPointer(place),
            None => self.location_at(place),
        })
    }

    /// For a VAR formal, the place that it stands for.
    #[cfg(feature = "playground")]
    pub fn actual_of(&self, frame: &Frame, named: &Named) -> Option<Place> {
        let place = self.state.place_of(self.code, frame, named.storage);
        let is_elsewhere = place != self.state.home(self.code, frame, named.storage);
        (named.is_var && is_elsewhere).then_some(place)
    }

    /// In bytes.
    pub fn size_of(&self, location: Location) -> u64 {
        match location {
            Location::Plain(place) => self.code.sizes[place.ty],
            Location::SplitPointer(_) => 16,
            Location::Array(elements) => elements.count * self.stride(elements),
        }
    }

    pub fn stride(&self, elements: Elements) -> u64 {
        self.code.sizes[elements.first.ty] * elements.columns.unwrap_or(1)
    }

    /// `position` counts from 0, and must be in range.
    pub fn element(&self, elements: Elements, position: u64) -> Location {
        let first = elements
            .first
            .part(position * self.stride(elements), elements.first.ty);
        match elements.columns {
            None => self.location_at(first),
            Some(count) => Location::Array(Elements {
                first,
                first_index: 0,
                count,
                columns: None,
            }),
        }
    }

    pub fn elements_of_vector(&self, vector: ObjectId) -> Elements {
        let object = &self.state.heap[vector];
        Elements {
            first: Place::in_object(vector, 0, self.code.types.inner(object.ty)),
            first_index: 0,
            count: object.length.into(),
            columns: None,
        }
    }

    /// Those of a record, or of an object whose class is the place's type.
    pub fn fields(&self, whole: Place) -> Vec<(&'a str, Location)> {
        let types = self.code.types;
        let locate = |(owner, id): (TypeId, FieldId)| {
            let field = &types.fields(owner)[id];
            let place = whole.part(self.code.layout.offset(owner, id), field.ty);
            (&*field.name, self.location_at(place))
        };
        all_fields(types, whole.ty)
            .into_iter()
            .map(locate)
            .collect()
    }

    /// What a pointer or a vector leads to. An object of a class has no one location.
    pub fn target(&self, id: ObjectId) -> Option<Location> {
        match self.code.types[self.state.heap[id].ty].shape {
            Shape::Pointer(target) => Some(self.location_at(Place::in_object(id, 0, target))),
            Shape::Vector(_) => Some(Location::Array(self.elements_of_vector(id))),
            _ => None,
        }
    }

    /// What is in an object. That of a class is given as a record.
    pub fn contents(&self, id: ObjectId) -> Datum {
        let object = &self.state.heap[id];
        match self.target(id) {
            Some(target) => self.read(target),
            None if object.ty == TypeId::STRING => text(&object.bytes),
            None => Datum::Record(Place::in_object(id, 0, object.ty)),
        }
    }

    pub fn read(&self, location: Location) -> Datum {
        match location {
            Location::Array(elements) => Datum::Array(elements),
            Location::SplitPointer(place) => {
                let vector = self.state.load(self.code, place).object();
                Datum::Pointer(
                    vector,
                    self.state.word(place.object, place.offset + 8) as i64,
                )
            }
            Location::Plain(place) if self.code.types.is_aggregate(place.ty) => {
                Datum::Record(place)
            }
            Location::Plain(place) => match self.state.load(self.code, place).value() {
                Value::Integer(value) => integer_of_type(value, place.ty),
                Value::Real(value) => Datum::Real(value),
                Value::Char(byte) => Datum::Char(byte),
                Value::String(string) => text(self.state.bytes_of(self.code, string)),
                reference => Datum::Reference(reference.object(), place.ty),
            },
        }
    }
}

/// LVM may keep any integer in a BOOLEAN.
pub fn integer_of_type(value: i64, ty: TypeId) -> Datum {
    match (ty, value) {
        (TypeId::BOOLEAN, 0 | 1) => Datum::Truth(value == 1),
        _ => Datum::Integer(value),
    }
}

fn text(bytes: &[u8]) -> Datum {
    Datum::Text(String::from_utf8_lossy(bytes).into_owned())
}
