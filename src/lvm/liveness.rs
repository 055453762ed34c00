//! Solves live-variable analysis, for the optimiser and the bytecode alike, in linear time.
//!
//! Each variable is followed backward from its reads until it is set. With n variables live across n blocks that
//! would take n² steps, so there is a budget. A variable that is beyond it must count as live everywhere.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};

use super::typed::BlockId;

/// A variable may always be live in this many blocks, for each block that mentions it.
const BLOCKS_PER_MENTION: usize = 8;
/// Besides that, this many variables may be live in the whole procedure.
pub const LONG_LIVED: usize = 32;
/// And more, if the procedure is small.
const LEAST_BUDGET: usize = 200_000;

/// How many variables can be followed through all of a procedure of this size.
pub fn most_long_lived(size: usize) -> usize {
    LONG_LIVED.max(LEAST_BUDGET / size.max(1))
}

/// What a block does to a variable first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mention {
    Read,
    /// As a whole.
    Set,
}

pub struct Problem<V> {
    mentions: BTreeMap<V, BTreeMap<BlockId, Mention>>,
}

pub struct Solution<V> {
    pub at_entry: IndexVec<BlockId, BTreeSet<V>>,
    /// These are in none of the sets.
    pub beyond_budget: BTreeSet<V>,
}

impl<V: Copy + Ord> Default for Problem<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V: Copy + Ord> Problem<V> {
    pub fn new() -> Self {
        Self {
            mentions: BTreeMap::new(),
        }
    }

    /// The mentions in one block must be noted in their order.
    pub fn note(&mut self, block: BlockId, variable: V, mention: Mention) {
        let by_block = self.mentions.entry(variable).or_default();
        by_block.entry(block).or_insert(mention);
    }

    pub fn solve(self, predecessors: &IndexVec<BlockId, Vec<BlockId>>) -> Solution<V> {
        let spare = LEAST_BUDGET.max(LONG_LIVED * predecessors.len());
        self.solve_within(predecessors, BLOCKS_PER_MENTION, spare)
    }

    /// A variable may be live in so many blocks for each that mentions it. All variables share the `spare` ones.
    pub fn solve_within(
        self,
        predecessors: &IndexVec<BlockId, Vec<BlockId>>,
        per_mention: usize,
        mut spare: usize,
    ) -> Solution<V> {
        let mut solution = Solution {
            at_entry: index_vec![BTreeSet::new(); predecessors.len()],
            beyond_budget: BTreeSet::new(),
        };
        for (variable, mentions) in self.mentions {
            let own = per_mention * mentions.len();
            let Some(blocks) = live_blocks(&mentions, predecessors, own + spare) else {
                spare = 0;
                solution.beyond_budget.insert(variable);
                continue;
            };
            spare -= blocks.len().saturating_sub(own);
            for block in blocks {
                solution.at_entry[block].insert(variable);
            }
        }
        solution
    }
}

/// The blocks at whose entry one variable is live, unless there are more than `most`.
fn live_blocks(
    mentions: &BTreeMap<BlockId, Mention>,
    predecessors: &IndexVec<BlockId, Vec<BlockId>>,
    most: usize,
) -> Option<BTreeSet<BlockId>> {
    let reading = mentions
        .iter()
        .filter(|(_, mention)| **mention == Mention::Read);
    let mut pending: Vec<BlockId> = reading.map(|(&block, _)| block).collect();
    let mut live = BTreeSet::from_iter(pending.iter().copied());
    while let Some(block) = pending.pop() {
        for &earlier in &predecessors[block] {
            if !mentions.contains_key(&earlier) && live.insert(earlier) {
                pending.push(earlier);
            }
            if live.len() > most {
                return None;
            }
        }
    }
    Some(live)
}
