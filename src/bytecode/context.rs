//! What the translation of every procedure needs to know about the whole program.

use std::collections::BTreeSet;

use index_vec::IndexVec;

use super::opcode::Slot;
use crate::lvm::layout::{Extent, Layout, References};
use crate::lvm::references::{Liveness, Tracking, private_globals};
use crate::lvm::typed::{Action, GlobalId, Program, Storage, Variable};
use crate::lvm::types::{ProcedureId, TypeId};
use crate::machine::WordSize;

/// The bytes at the start of a frame, and of the globals, that hold no variable.
pub const HEADER: i32 = 24;

/// What a run is to count. A run that counts nothing pays nothing.
#[derive(Clone, Copy, Default)]
pub struct Counting {
    /// Each LVM instruction, against a limit.
    pub steps: bool,
    /// How often each block runs, for a profile.
    pub blocks: bool,
}

pub struct Context<'a> {
    pub program: &'a Program,
    /// Words have 64 bits at both word sizes.
    pub layout: Layout,
    pub counting: Counting,
    pub global_slots: IndexVec<GlobalId, Slot>,
    pub globals_size: i32,
    /// `$MAIN`, unless it is called: the globals are then its locals, which are the fastest to use.
    pub owner_of_globals: Option<ProcedureId>,
    pub private_globals: BTreeSet<GlobalId>,
    pub uses_heap: bool,
}

impl<'a> Context<'a> {
    pub fn new(program: &'a Program, counting: Counting) -> Self {
        let mut context = Self {
            program,
            layout: Layout::new(&program.types, WordSize::Bits64),
            counting,
            global_slots: IndexVec::new(),
            globals_size: HEADER,
            owner_of_globals: (!program.is_main_called()).then_some(program.main),
            private_globals: private_globals(program),
            uses_heap: program.actions().any(Action::uses_heap),
        };
        for global in &program.globals {
            context.global_slots.push(Slot(context.globals_size));
            context.globals_size += context.size_in_frame(global);
        }
        context
    }

    pub fn extent(&self, ty: TypeId) -> &Extent {
        self.layout.value(&self.program.types, ty)
    }

    pub fn size_in_frame(&self, variable: &Variable) -> i32 {
        self.extent(variable.ty).size.next_multiple_of(8) as i32
    }

    pub fn references_in(&self, procedure: ProcedureId, storage: Storage) -> References {
        let variable = self.program.variable(procedure, storage);
        self.layout.references_in(&self.program.types, variable)
    }

    pub fn liveness(&self, id: ProcedureId) -> Liveness {
        if !self.uses_heap {
            return Liveness::of_nothing(self.program.procedures[id].blocks.len());
        }
        let tracking = Tracking {
            program: self.program,
            layout: &self.layout,
            private_globals: &self.private_globals,
        };
        tracking.liveness(id)
    }
}
