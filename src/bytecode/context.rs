//! What the translation of every procedure needs to know about the whole program.

use std::collections::BTreeSet;

use index_vec::IndexVec;

use super::opcode::Slot;
use crate::lvm::layout::{Extent, Layout, References};
use crate::lvm::typed::{Action, GlobalId, Procedure, Program, Storage, Variable};
use crate::lvm::types::{ProcedureId, TypeId};
use crate::machine::WordSize;

/// The bytes at the start of a frame, and of the globals, that hold no variable.
pub const HEADER: i32 = 24;

/// What is done before each LVM instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stepping {
    None,
    Count,
    /// The whole operand stack is kept in its slots, where it can be shown.
    Trace,
}

pub struct Context<'a> {
    pub program: &'a Program,
    /// Words have 64 bits at both word sizes.
    pub layout: Layout,
    pub stepping: Stepping,
    pub global_slots: IndexVec<GlobalId, Slot>,
    pub globals_size: i32,
    /// `$MAIN`, unless it is called: the globals are then its locals, which are the fastest to use.
    pub owner_of_globals: Option<ProcedureId>,
    /// The scalar globals that only their owner names. Like locals, they are roots only while they are live.
    pub private_globals: BTreeSet<GlobalId>,
    pub uses_heap: bool,
}

impl<'a> Context<'a> {
    pub fn new(program: &'a Program, stepping: Stepping) -> Self {
        let actions = || program.procedures.iter().flat_map(Procedure::actions);
        let is_main_called = actions()
            .any(|action| matches!(*action, Action::Call(callee) if callee == program.main));
        let mut context = Self {
            program,
            layout: Layout::new(&program.types, WordSize::Bits64),
            stepping,
            global_slots: IndexVec::new(),
            globals_size: HEADER,
            owner_of_globals: None,
            private_globals: BTreeSet::new(),
            uses_heap: actions().any(Action::uses_heap),
        };
        for global in &program.globals {
            context.global_slots.push(Slot(context.globals_size));
            context.globals_size += context.size_in_frame(global);
        }
        if !is_main_called {
            context.owner_of_globals = Some(program.main);
            context.private_globals = scalars_private_to_main(program);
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
        let variable = match storage {
            Storage::Global(global) => &self.program.globals[global],
            Storage::Local(local) => &self.program.procedures[procedure].variables[local],
        };
        if variable.by_reference {
            References::Itself
        } else {
            self.extent(variable.ty).references
        }
    }
}

fn scalars_private_to_main(program: &Program) -> BTreeSet<GlobalId> {
    let is_scalar = |&global: &GlobalId| !program.types.is_aggregate(program.globals[global].ty);
    let mut private: BTreeSet<_> = program.globals.indices().filter(is_scalar).collect();
    for (id, procedure) in program.procedures.iter_enumerated() {
        for action in procedure.actions() {
            if let Action::Address(Storage::Global(global)) = action
                && id != program.main
            {
                private.remove(global);
            }
        }
    }
    private
}
