//! The instructions that form addresses, and that load and store through them.

use super::frame::{FRAME, GLOBALS};
use super::opcode::{ElementOp, Instruction, LoadOp, Operation, Slot, StoreElementOp, StoreOp};
use super::operands::{Address, Item, Translator};
use crate::lvm::typed::Storage;
use crate::lvm::types::TypeId;

impl Translator<'_> {
    pub(super) fn variable(&mut self, storage: Storage) {
        let context = self.context;
        let (base, slot) = match storage {
            Storage::Local(local)
                if context.program.procedures[self.id].variables[local].by_reference =>
            {
                return self.push(Item::In(self.frame.slots[local]));
            }
            Storage::Local(local) => (FRAME, self.frame.slots[local]),
            Storage::Global(global) if context.owner_of_globals == Some(self.id) => {
                (FRAME, context.global_slots[global])
            }
            Storage::Global(global) => (GLOBALS, context.global_slots[global]),
        };
        self.push(Item::Address(Address {
            base,
            offset: slot.0,
            is_variable: true,
        }));
    }

    pub(super) fn displace(&mut self, distance: i32) {
        let Address { base, offset, .. } = self.pop_address();
        self.push(Item::Address(Address {
            base,
            offset: offset + distance,
            is_variable: false,
        }));
    }

    pub(super) fn follow(&mut self, is_object: bool, offset: i32) {
        let base = self.pop_slot();
        self.emit(Operation::CheckNull {
            base,
            is_object: is_object.into(),
        });
        self.push(Item::Address(Address {
            base,
            offset,
            is_variable: false,
        }));
    }

    pub(super) fn index(&mut self, array: TypeId) {
        let types = &self.context.program.types;
        let count = types.count(array) as i32;
        let size = self.context.extent(types.inner(array)).size as i32;
        if let Some(index) = self.pop_constant(|index| (0..count).contains(&index)) {
            return self.displace(index * size);
        }
        let index = self.pop_slot();
        let Address { base, offset, .. } = self.pop_address();
        self.produce(|result| Operation::Element {
            op: ElementOp::Index,
            result,
            base,
            offset,
            index,
            count,
            size,
        });
    }

    pub(super) fn copy(&mut self, ty: TypeId) {
        let to = self.pop_slot();
        let from = self.pop_slot();
        let extent = self.context.extent(ty);
        self.flush();
        self.emit(Operation::Copy {
            to,
            from,
            size: extent.size as i32,
            has_references: extent.has_references().into(),
        });
    }

    /// The slot that a place is, if it is a whole one.
    fn as_slot(&self, place: Address, ty: TypeId) -> Option<Slot> {
        let fills_slot = place.is_variable || !self.context.program.types.is_byte(ty);
        (place.base == FRAME && fills_slot).then_some(Slot(place.offset))
    }

    /// Takes back the null check of `base`, if it was the last instruction, for a load or store to make instead.
    /// Gives whether it goes through an object.
    fn take_null_check(&mut self, base: Slot) -> i32 {
        match self.last_instruction() {
            Some(check)
                if let Operation::CheckNull {
                    base: checked,
                    is_object,
                } = check.operation
                    && checked == base =>
            {
                self.take_over(check);
                is_object
            }
            _ => 0,
        }
    }

    /// Takes back the last instruction, whose work the next one is to do too. A fault is still reported where it was.
    fn take_over(&mut self, last: Instruction) {
        self.take_back();
        self.line = last.line;
        self.number = last.number;
    }

    pub(super) fn load(&mut self, ty: TypeId) {
        let place = self.pop_address();
        if let Some(slot) = self.as_slot(place, ty) {
            return self.push(Item::In(slot));
        }
        let is_byte = self.context.program.types.is_byte(ty);
        if let Some(indexing) = self.producer_of(place.base)
            && let Operation::Element {
                op: ElementOp::Index,
                base,
                offset,
                index,
                count,
                size,
                ..
            } = indexing.operation
        {
            let op = if is_byte {
                ElementOp::LoadElementByte
            } else {
                ElementOp::LoadElement
            };
            let offset = offset + place.offset;
            self.take_over(indexing);
            return self.produce(|result| Operation::Element {
                op,
                result,
                base,
                offset,
                index,
                count,
                size,
            });
        }
        let op = if is_byte {
            LoadOp::LoadByte
        } else {
            LoadOp::Load
        };
        let Address { base, offset, .. } = place;
        let is_object = self.take_null_check(base);
        self.produce(|result| Operation::Load {
            op,
            result,
            base,
            offset,
            is_object,
        });
    }

    pub(super) fn store(&mut self, ty: TypeId) {
        if let [.., Item::Address(place), _] = self.stack[..]
            && let Some(slot) = self.as_slot(place, ty)
        {
            return self.store_in_slot(slot);
        }
        let types = &self.context.program.types;
        let is_reference = types.is_traced(ty) && !matches!(self.top(), Item::Bits(_));
        let value = self.pop_slot();
        let place = self.pop_address();
        self.flush();
        let op = match types.is_byte(ty) {
            true => StoreOp::StoreByte,
            false if is_reference && place.base != GLOBALS => StoreOp::StoreReference,
            false => StoreOp::Store,
        };
        if op != StoreOp::StoreReference
            && let Some(indexing) = self.producer_of(place.base)
            && let Operation::Element {
                op: ElementOp::Index,
                base,
                offset,
                index,
                count,
                size,
                ..
            } = indexing.operation
        {
            let op = if op == StoreOp::StoreByte {
                StoreElementOp::StoreElementByte
            } else {
                StoreElementOp::StoreElement
            };
            let offset = offset + place.offset;
            let operation = Operation::StoreElement {
                op,
                value,
                base,
                offset,
                index,
                count,
                size,
            };
            self.take_over(indexing);
            return self.emit(operation);
        }
        let Address { base, offset, .. } = place;
        let is_object = self.take_null_check(base);
        self.emit(Operation::Store {
            op,
            value,
            base,
            offset,
            is_object,
        });
    }

    /// The instruction that has just made the value can put it in the slot itself.
    fn store_in_slot(&mut self, slot: Slot) {
        let value = self.pop();
        self.pop();
        self.flush();
        if let Item::In(made) = value
            && let Some(mut producer) = self.producer_of(made)
            && let Some(result) = producer.operation.result()
        {
            *result = slot;
            self.take_back();
            return self.append(producer);
        }
        self.assign(slot, value);
    }
}
