//! Where a procedure's variables, constants and operand stack lie.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::context::{Context, HEADER};
use super::opcode::Slot;
use crate::lvm::typed::LocalId;
use crate::lvm::types::ProcedureId;

const WORD: i32 = 8;
/// The slot that holds the frame's own address.
pub const FRAME: Slot = Slot(8);
/// The slot that holds the address of the globals.
pub const GLOBALS: Slot = Slot(16);

pub struct Frame {
    pub slots: IndexVec<LocalId, Slot>,
    pub locals_size: i32,
    pub room_for_constants: usize,
    first_constant: Slot,
    names: BTreeMap<Slot, String>,
}

impl Frame {
    pub(super) fn new(context: &Context<'_>, id: ProcedureId, room_for_constants: usize) -> Self {
        let procedure = &context.program.procedures[id];
        let mut slots = IndexVec::new();
        let mut names =
            BTreeMap::from([(FRAME, "frame".to_owned()), (GLOBALS, "globals".to_owned())]);
        let mut locals_size = 0;
        for (position, variable) in procedure.variables.iter().enumerate() {
            let mut slot = Slot(HEADER + locals_size);
            if position < procedure.formal_count {
                slot = Slot(-WORD * (position as i32 + 1));
            } else {
                locals_size += context.size_in_frame(variable);
            }
            slots.push(slot);
            names.insert(slot, variable.name.clone());
        }
        let mut first_constant = Slot(HEADER + locals_size);
        if context.owner_of_globals == Some(id) {
            first_constant = Slot(context.globals_size);
            for (&slot, global) in context.global_slots.iter().zip(&context.program.globals) {
                names.insert(slot, global.name.clone());
            }
        }
        Self {
            slots,
            locals_size,
            room_for_constants,
            first_constant,
            names,
        }
    }

    pub(super) fn constant_slot(&self, number: usize) -> Slot {
        Slot(self.first_constant.0 + WORD * number as i32)
    }

    /// The slot of the value that has `depth` values under it.
    pub(super) fn stack_slot(&self, depth: usize) -> Slot {
        self.constant_slot(self.room_for_constants + depth)
    }

    pub fn slot_name(&self, slot: Slot) -> String {
        if slot >= self.stack_slot(0) {
            return format!("s{}", (slot.0 - self.stack_slot(0).0) / WORD);
        }
        if slot >= self.first_constant {
            return format!("k{}", (slot.0 - self.first_constant.0) / WORD);
        }
        match self.names.range(..=slot).next_back() {
            Some((&start, name)) if start == slot => name.clone(),
            Some((&start, name)) => format!("{name}+{}", slot.0 - start.0),
            None => slot.0.to_string(),
        }
    }
}
