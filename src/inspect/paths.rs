//! From an address back to words for it, such as `a[2].y` or `head^.next`.

use super::data::View;
use super::names::{Named, all_fields};
use crate::lvm::types::{Shape, TypeId};
use crate::stepper::{Code, Keeper, Keepers, ObjectId, Place, State};

/// An object is named by a path from a variable if that has at most so many links, and else by its number.
const MOST_LINKS: usize = 4;

/// One step from a whole to a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selector<'a> {
    /// Counted from 0.
    Index(u64),
    Field(&'a str),
    ObjectField(&'a str),
    Follow,
}

/// The steps to a place from its variable or its object, each with the type that it is applied to. They end at the
/// first part of the place's type that starts there, or else at a scalar.
pub fn selectors<'a>(code: &Code<'a>, state: &State, place: Place) -> Vec<(Selector<'a>, TypeId)> {
    let types = code.types;
    let (mut ty, mut offset) = match place.object {
        Some(object) => (state.heap[object].ty, u64::from(place.offset)),
        None => {
            let (depth, storage) = state.variable_at(code, place.offset);
            let home = state.home(code, &state.frames[depth.unwrap_or(0)], storage);
            (home.ty, u64::from(place.offset - home.offset))
        }
    };
    let mut path = Vec::new();
    // The first step into an object is taken although its type is that of a reference.
    let mut is_entering = place.object.is_some();
    while is_entering || (types.is_aggregate(ty) && (offset, ty) != (0, place.ty)) {
        let inner = types.inner(ty);
        let (selector, start, part) = match types[ty].shape {
            Shape::Pointer(_) => (Selector::Follow, 0, inner),
            Shape::Array { .. } | Shape::Vector(_) => {
                let index = offset / code.sizes[inner].max(1);
                (Selector::Index(index), index * code.sizes[inner], inner)
            }
            _ => {
                let mut fields = all_fields(types, ty).into_iter();
                let holder = fields.rfind(|&(owner, id)| code.layout.offset(owner, id) <= offset);
                let Some((owner, id)) = holder else { break };
                let field = &types.fields(owner)[id];
                let selector = match is_entering {
                    true => Selector::ObjectField(&field.name),
                    false => Selector::Field(&field.name),
                };
                (selector, code.layout.offset(owner, id), field.ty)
            }
        };
        path.push((selector, ty));
        (ty, offset, is_entering) = (part, offset - start, false);
    }
    path
}

/// The name of an element of a variable whose elements lie row after row.
fn name_in(named: &Named, index: i64) -> String {
    let name = &named.name;
    match named.dimensions[..] {
        [] if index == 0 => name.clone(),
        [_, columns] => format!("{name}[{}, {}]", index / columns, index % columns),
        _ => format!("{name}[{index}]"),
    }
}

impl View<'_> {
    /// With `keepers`, an object that is near a variable is named by the path from there.
    pub fn name_of(&self, place: Place, keepers: Option<&Keepers>) -> String {
        let path = selectors(self.code, self.state, place);
        let (mut text, named) = match place.object {
            Some(object) => (self.name_of_object(object, keepers), self.boxed_in(object)),
            None => {
                let (depth, storage) = self.state.variable_at(self.code, place.offset);
                let procedure = self.state.frames[depth.unwrap_or(0)].procedure;
                let named = self.names.of_storage(procedure, storage);
                let name = self.code.variable(procedure, storage).name.clone();
                (name, named.filter(|it| !it.dimensions.is_empty()))
            }
        };
        for (selector, whole) in path {
            match selector {
                Selector::Index(index) if let Some(named) = named => {
                    text = name_in(named, index as i64)
                }
                Selector::Index(index) => {
                    text += &format!("[{}]", self.code.types[whole].first_index + index as i64)
                }
                Selector::Field(_) if self.names.pointer_records.contains(&whole) => {}
                Selector::Field(name) => text += &format!(".{name}"),
                Selector::ObjectField(name) => text += &format!("@{name}"),
                Selector::Follow => text += "^",
            }
        }
        text
    }

    /// The index need not be in range.
    pub fn name_of_element(&self, vector: ObjectId, index: i64) -> String {
        match self.boxed_in(vector) {
            Some(named) => name_in(named, index),
            None => format!("{}[{index}]", self.name_of_object(vector, None)),
        }
    }

    /// The variable that is kept in this vector, if its call is still under way.
    fn boxed_in(&self, vector: ObjectId) -> Option<&Named> {
        let Shape::Vector(_) = self.code.types[self.state.heap[vector].ty].shape else {
            return None;
        };
        self.state.frames.iter().find_map(|frame| {
            self.names.locals[frame.procedure].iter().find(|named| {
                let home = self.state.home(self.code, frame, named.storage);
                named.is_boxed && self.state.load(self.code, home).object() == Some(vector)
            })
        })
    }

    fn name_of_object(&self, object: ObjectId, keepers: Option<&Keepers>) -> String {
        let holder = keepers.and_then(|keepers| {
            let mut nearest = chain(keepers, object).take(MOST_LINKS);
            nearest.find(|keeper| matches!(keeper, Keeper::Variable(_)))?;
            place_of(keepers.of(object)?)
        });
        match holder {
            Some(holder) => self.name_of(holder, keepers),
            None => format!("ref{}", self.state.heap[object].number),
        }
    }

    /// Why an object is alive, as in "`head^.next`" or "`n` in Push". `None` if it is unreachable.
    pub fn what_keeps(&self, object: ObjectId, keepers: &Keepers) -> Option<String> {
        let Some(holder) = place_of(keepers.of(object)?) else {
            return Some("the operand stack".to_owned());
        };
        let mut text = self.name_of(holder, Some(keepers));
        let is_path_whole = chain(keepers, object).nth(MOST_LINKS + 1).is_none();
        let Some(Keeper::Variable(root)) = chain(keepers, object).last() else {
            return Some(text + ", from the operand stack");
        };
        if !is_path_whole {
            text += &format!(", from {}", self.name_of(scalar_at(None, root), None));
        }
        if let (Some(depth), _) = self.state.variable_at(self.code, root) {
            let procedure = &self.code.program.procedures[self.state.frames[depth].procedure];
            text += &format!(" in {}", procedure.full_name(self.code.types));
        }
        Some(text)
    }
}

/// From an object's own keeper back to a root.
fn chain(keepers: &Keepers, object: ObjectId) -> impl Iterator<Item = Keeper> {
    std::iter::successors(keepers.of(object), |keeper| match *keeper {
        Keeper::Object(holder, _) => keepers.of(holder),
        _ => None,
    })
}

fn place_of(keeper: Keeper) -> Option<Place> {
    match keeper {
        Keeper::Variable(offset) => Some(scalar_at(None, offset)),
        Keeper::Object(holder, offset) => Some(scalar_at(Some(holder), offset)),
        Keeper::OperandStack => None,
    }
}

/// Any scalar type serves, since a path ends at a scalar whatever its type.
fn scalar_at(object: Option<ObjectId>, offset: u32) -> Place {
    Place {
        object,
        offset,
        ty: TypeId::OBJECT,
    }
}
