//! The objects that a program has made.

use super::value::ObjectId;
use crate::lvm::types::TypeId;

const NEVER_FREED: &str = "internal error: the collector keeps what the program can reach";

/// Makes room in a vector that may fill most of the memory. It grows by an eighth, where `push` would double it.
#[inline]
pub fn reserve_sparingly<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more {
        items.reserve_exact(more.max(items.len() / 8));
    }
}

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
    /// What the stepper keeps for each object besides its bytes: its slot, the collector's mark, and a place in a list.
    const BOOKKEEPING: usize = size_of::<Option<Self>>() + 20;

    /// The size that the other engines give an object of so many bytes, and that the statistics count.
    pub fn padded_size(size: usize) -> usize {
        size.max(1).next_multiple_of(8)
    }

    /// The memory that an object of so many bytes really takes here, which is what counts against the limit of the heap.
    pub fn footprint(size: usize) -> usize {
        // A usual `malloc` adds a header of 8 bytes, rounds up to 16, and gives no less than 32.
        let allocated = (size + 8).next_multiple_of(16).max(32);
        allocated + Self::BOOKKEEPING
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
    /// The sum of the objects' footprints.
    pub footprint: usize,
}

impl Heap {
    pub fn add(&mut self, ty: TypeId, length: u32, bytes: Box<[u8]>) -> ObjectId {
        let size = Object::padded_size(bytes.len());
        self.footprint += Object::footprint(bytes.len());
        self.in_use += size;
        self.most_in_use = self.most_in_use.max(self.in_use);
        self.allocated += size as u64;

        let mut number = 0;
        if ty != TypeId::STRING {
            self.last_number += 1;
            number = self.last_number;
        }
        let id = self.free_slots.pop().unwrap_or_else(|| {
            reserve_sparingly(&mut self.slots, 1);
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
                self.in_use -= Object::padded_size(object.bytes.len());
                self.footprint -= Object::footprint(object.bytes.len());
                self.free_slots.push(id);
            }
        }
    }

    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    /// The bytes of the slots whose objects have been collected.
    pub fn size_of_free_slots(&self) -> usize {
        self.free_slots.len() * Object::BOOKKEEPING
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
