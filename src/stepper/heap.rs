//! The objects that a program has made.

use super::value::ObjectId;
use crate::lvm::types::TypeId;

const NEVER_FREED: &str = "internal error: the collector keeps what the program can reach";

#[derive(Clone, Debug)]
pub struct Object {
    /// The pointer type, vector type or class that it was made with; STRING for a line that was read.
    pub ty: TypeId,
    /// The elements of a vector. Anything else has 1.
    pub length: u32,
    /// Objects are numbered from 1 as they are made, and no number is used twice. Lines have 0.
    pub number: u64,
    pub bytes: Box<[u8]>,
}

impl Object {
    /// What it counts for against the limit of the heap.
    pub fn cost(size: usize) -> usize {
        size.max(1).next_multiple_of(8)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Heap {
    slots: Vec<Option<Object>>,
    free_slots: Vec<ObjectId>,
    /// The number of the latest object.
    pub last_number: u64,
    /// In bytes, as are the next two.
    pub in_use: usize,
    pub most_in_use: usize,
    pub allocated: u64,
    pub collections: u64,
}

impl Heap {
    pub fn add(&mut self, ty: TypeId, length: u32, bytes: Box<[u8]>) -> ObjectId {
        let cost = Object::cost(bytes.len());
        self.in_use += cost;
        self.most_in_use = self.most_in_use.max(self.in_use);
        self.allocated += cost as u64;

        let mut number = 0;
        if ty != TypeId::STRING {
            self.last_number += 1;
            number = self.last_number;
        }
        let id = self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push(None);
            ObjectId::of_slot(self.slots.len() - 1)
        });
        self.slots[id.slot()] = Some(Object {
            ty,
            length,
            number,
            bytes,
        });
        id
    }

    /// Frees each object that is not to be kept.
    pub fn sweep(&mut self, is_kept: impl Fn(ObjectId) -> bool) {
        self.collections += 1;
        for (index, slot) in self.slots.iter_mut().enumerate() {
            let id = ObjectId::of_slot(index);
            if let Some(object) = slot.take_if(|_| !is_kept(id)) {
                self.in_use -= Object::cost(object.bytes.len());
                self.free_slots.push(id);
            }
        }
    }

    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    /// `None` if the slot is free.
    pub fn get(&self, id: ObjectId) -> Option<&Object> {
        self.slots.get(id.slot())?.as_ref()
    }

    pub fn objects(&self) -> impl Iterator<Item = (ObjectId, &Object)> {
        let slots = self.slots.iter().enumerate();
        slots.filter_map(|(index, slot)| Some((ObjectId::of_slot(index), slot.as_ref()?)))
    }
}

impl std::ops::Index<ObjectId> for Heap {
    type Output = Object;

    fn index(&self, id: ObjectId) -> &Object {
        self.slots[id.slot()].as_ref().expect(NEVER_FREED)
    }
}

impl std::ops::IndexMut<ObjectId> for Heap {
    fn index_mut(&mut self, id: ObjectId) -> &mut Object {
        self.slots[id.slot()].as_mut().expect(NEVER_FREED)
    }
}
