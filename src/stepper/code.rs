//! What does not change as a program runs: its instructions in one list, and where each variable lies.

use std::collections::BTreeSet;

use index_vec::{IndexVec, define_index_type};

use crate::lvm::layout::{Layout, Part};
use crate::lvm::references::private_globals;
use crate::lvm::typed::{
    Action, BlockId, Exit, GlobalId, LocalId, Procedure, Program, Step, Storage, Test, Variable,
};
use crate::lvm::types::{ProcedureId, TypeId, Types};
use crate::machine::WordSize;

define_index_type! {
    /// An instruction, among those of all procedures.
    pub struct RowId = u32;
}

/// One LVM instruction that can be reached.
#[derive(Debug)]
pub struct Row<'p> {
    /// What the verifier has spelt out to be done first, such as a check of an object's class. Mostly there is none.
    pub preliminaries: &'p [Step],
    pub step: &'p Step,
    /// A copy of the step's, which is quicker to reach here.
    pub action: Action,
    /// `None` if the next row follows.
    pub transfer: Option<Transfer>,
    pub procedure: ProcedureId,
    pub block: BlockId,
}

impl Row<'_> {
    /// As listings count, from 1 in each procedure.
    pub fn number(&self) -> u32 {
        self.step.instruction as u32 + 1
    }
}

/// A transfer of control, after an instruction's action.
#[derive(Clone, Copy, Debug)]
pub enum Transfer {
    Jump(RowId),
    /// If the test fails, to the next.
    Branch(Test, RowId),
    Return,
}

/// Where a variable lies in its area.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub offset: u32,
    pub ty: TypeId,
    pub holds_address: bool,
}

/// Variables that lie one after another, each at a multiple of 8 bytes.
#[derive(Debug)]
pub struct Area<Id: index_vec::Idx> {
    pub slots: IndexVec<Id, Slot>,
    pub size: u32,
}

#[derive(Debug)]
pub struct Code<'p> {
    pub program: &'p Program,
    pub types: &'p Types,
    /// Words take 64 bits at both word sizes.
    pub layout: Layout,
    pub rows: IndexVec<RowId, Row<'p>>,
    pub entries: IndexVec<ProcedureId, RowId>,
    pub globals: Area<GlobalId>,
    pub frames: IndexVec<ProcedureId, Area<LocalId>>,
    /// The size of a variable of each type.
    pub sizes: IndexVec<TypeId, u64>,
    /// The parts of each type that hold references.
    pub parts: IndexVec<TypeId, Vec<Part>>,
    pub private_globals: BTreeSet<GlobalId>,
}

impl<'p> Code<'p> {
    pub fn new(program: &'p Program) -> Self {
        let types = &program.types;
        let layout = Layout::new(types, WordSize::Bits64);
        let sizes = types.ids().map(|ty| layout.value(types, ty).size).collect();
        let mut rows = IndexVec::new();
        let mut entries = IndexVec::new();
        let mut frames = IndexVec::new();
        for (id, procedure) in program.procedures.iter_enumerated() {
            entries.push(rows.next_idx());
            add_rows(&mut rows, id, procedure);
            frames.push(Area::of(&procedure.variables, &sizes));
        }
        Self {
            program,
            types,
            rows,
            entries,
            globals: Area::of(&program.globals, &sizes),
            frames,
            sizes,
            parts: types.ids().map(|ty| layout.parts(types, ty)).collect(),
            private_globals: private_globals(program),
            layout,
        }
    }

    /// The declaration of a variable that `procedure` can name.
    pub fn variable(&self, procedure: ProcedureId, storage: Storage) -> &'p Variable {
        self.program.variable(procedure, storage)
    }
}

impl<Id: index_vec::Idx> Area<Id> {
    fn of(variables: &IndexVec<Id, Variable>, sizes: &IndexVec<TypeId, u64>) -> Self {
        let mut area = Self {
            slots: IndexVec::new(),
            size: 0,
        };
        for variable in variables {
            area.slots.push(Slot {
                offset: area.size,
                ty: variable.ty,
                holds_address: variable.by_reference,
            });
            area.size += if variable.by_reference {
                8
            } else {
                sizes[variable.ty].next_multiple_of(8) as u32
            };
        }
        area
    }

    /// The variable that has the byte at `offset`.
    pub fn variable_at(&self, offset: u32) -> Id {
        Id::from_usize(self.slots.raw.partition_point(|slot| slot.offset <= offset) - 1)
    }
}

fn add_rows<'p>(rows: &mut IndexVec<RowId, Row<'p>>, id: ProcedureId, procedure: &'p Procedure) {
    let mut first_rows: IndexVec<BlockId, RowId> = IndexVec::new();
    let mut last_rows = Vec::new();
    for (block_id, block) in procedure.blocks.iter_enumerated() {
        first_rows.push(rows.next_idx());
        let instructions = block.steps.chunk_by(|a, b| a.instruction == b.instruction);
        let split = instructions.filter_map(<[Step]>::split_last);
        rows.extend(split.map(|(step, preliminaries)| Row {
            preliminaries,
            step,
            action: step.action.clone(),
            transfer: None,
            procedure: id,
            block: block_id,
        }));
        last_rows.push(rows.last_idx());
    }
    for (block, last) in procedure.blocks.iter().zip(last_rows) {
        rows[last].transfer = match block.exit {
            Exit::Jump(target) if first_rows[target] == last + 1 => None,
            Exit::Jump(target) => Some(Transfer::Jump(first_rows[target])),
            Exit::Branch { test, then, .. } => Some(Transfer::Branch(test, first_rows[then])),
            Exit::Return => Some(Transfer::Return),
        };
    }
}
