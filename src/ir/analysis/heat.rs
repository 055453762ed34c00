//! How deep in loops and recursions each block lies, counted through calls. It stands in for a profile.

use index_vec::{IndexVec, index_vec};

use super::calls::CallGraph;
use super::loops::Loops;
use crate::ir::model::{BlockId, BlockMap, Program};
use crate::lvm::types::ProcedureId;

/// How many levels short of the deepest a block may be, and still matter.
const NEARLY: usize = 1;
/// One pass over an array is too little work to matter.
const LEAST_HOT: usize = 2;

pub struct Heat {
    blocks: IndexVec<ProcedureId, BlockMap<usize>>,
    at_entry: IndexVec<ProcedureId, usize>,
    deepest: usize,
}

impl Heat {
    pub fn new(program: &Program, calls: &CallGraph) -> Self {
        let count = program.procedures.len();
        let mut of_calls: IndexVec<ProcedureId, usize> = index_vec![0; count];
        let mut heat = Self {
            blocks: index_vec![BlockMap::default(); count],
            at_entry: index_vec![0; count],
            deepest: 0,
        };
        for &id in calls.callees_first().iter().rev() {
            let procedure = &program.procedures[id];
            let outer =
                of_calls[calls.leader_of(id)] + usize::from(calls.is_recursive(program, id));
            let mut levels = Loops::new(&procedure.blocks).long().levels();
            for block in procedure.blocks.ids() {
                levels[block] += outer;
                heat.deepest = heat.deepest.max(levels[block]);
            }
            for (position, statement) in procedure.positioned() {
                if let Some(call) = statement.as_call() {
                    let callee = &mut of_calls[calls.leader(call.callee)];
                    *callee = levels[position.block].max(*callee);
                }
            }
            heat.at_entry[id] = levels[procedure.blocks.entry()];
            heat.blocks[id] = levels;
        }
        heat
    }

    /// Whether a procedure is recursive, or is called from a loop or a recursion.
    pub fn is_called_often(&self, procedure: ProcedureId) -> bool {
        self.at_entry[procedure] > 0
    }

    /// Whether a block is among the deepest of the program, as one that only fills a table at the start is not.
    pub fn is_hot(&self, procedure: ProcedureId, block: BlockId) -> bool {
        let depth = self.blocks[procedure][block];
        depth >= LEAST_HOT && depth + NEARLY >= self.deepest
    }
}
