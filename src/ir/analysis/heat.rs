//! A static estimate of how often each block runs, which stands in for a profile. Only guesses rest on it.
//!
//! The heat of a block is the product of the rounds of the loops around it, and of the heat of the hottest call of its
//! procedure. So it depends only on the way to the block, and no other part of the program can change it.

use index_vec::{IndexVec, index_vec};

use super::calls::CallGraph;
use super::induction::CountedLoop;
use super::loops::Loops;
use crate::ir::model::{BlockId, BlockMap, Blocks, Program};
use crate::lvm::types::ProcedureId;

/// What a loop or a recursion is taken to have, unless it is known to have fewer.
const USUAL_ROUNDS: u64 = 100;
/// One pass over an array is too little work to matter.
const HOT: u64 = 4 * USUAL_ROUNDS;

pub struct Heat {
    of_calls: IndexVec<ProcedureId, u64>,
    within_call: IndexVec<ProcedureId, BlockMap<u64>>,
}

impl Heat {
    pub fn new(program: &Program, calls: &CallGraph) -> Self {
        let count = program.procedures.len();
        let mut of_leaders: IndexVec<ProcedureId, u64> = index_vec![1; count];
        let mut heat = Self {
            of_calls: index_vec![0; count],
            within_call: index_vec![BlockMap::default(); count],
        };
        for &id in calls.callees_first().iter().rev() {
            let procedure = &program.procedures[id];
            let depth = if calls.is_recursive(program, id) {
                USUAL_ROUNDS
            } else {
                1
            };
            heat.of_calls[id] = of_leaders[calls.leader_of(id)].saturating_mul(depth);
            heat.within_call[id] = rounds_around(&procedure.blocks);
            for (at, statement) in procedure.positioned() {
                if let Some(call) = statement.as_call() {
                    let callee = &mut of_leaders[calls.leader(call.callee)];
                    *callee = heat.of(id, at.block).max(*callee);
                }
            }
        }
        heat
    }

    fn of(&self, procedure: ProcedureId, block: BlockId) -> u64 {
        self.of_calls[procedure].saturating_mul(self.within_call[procedure][block])
    }

    /// Whether a procedure is recursive, or is called from a loop or a recursion.
    pub fn is_called_often(&self, procedure: ProcedureId) -> bool {
        self.of_calls[procedure] > 1
    }

    pub fn is_hot(&self, procedure: ProcedureId, block: BlockId) -> bool {
        self.of(procedure, block) >= HOT
    }
}

/// About how often each block runs each time that the first does.
pub fn rounds_around(blocks: &Blocks) -> BlockMap<u64> {
    Loops::new(blocks).fold(1, |outer: u64, range| {
        let rounds = CountedLoop::of(range).and_then(|counted| counted.rounds());
        outer.saturating_mul(rounds.map_or(USUAL_ROUNDS, |rounds| rounds.clamp(1, USUAL_ROUNDS)))
    })
}
