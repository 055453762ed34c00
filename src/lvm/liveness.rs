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
const LONG_LIVED: usize = 32;
/// And more, if the procedure is small.
const LEAST_BUDGET: usize = 200_000;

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
        let mut solution = Solution {
            at_entry: index_vec![BTreeSet::new(); predecessors.len()],
            beyond_budget: BTreeSet::new(),
        };
        let mut spare = LEAST_BUDGET.max(LONG_LIVED * predecessors.len());
        for (variable, mentions) in self.mentions {
            let own = BLOCKS_PER_MENTION * mentions.len();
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Each variable is set in the first of a row of blocks and read in the last, but for one that lives briefly.
    fn solve_row(variables: usize, blocks: usize) -> Solution<usize> {
        let earlier = |block: usize| Vec::from_iter(block.checked_sub(1).map(BlockId::new));
        let mut problem = Problem::new();
        for variable in 0..variables {
            problem.note(BlockId::ENTRY, variable, Mention::Set);
            problem.note(BlockId::new(blocks - 1), variable, Mention::Read);
        }
        problem.note(BlockId::new(1), variables, Mention::Set);
        problem.note(BlockId::new(2), variables, Mention::Read);
        problem.solve(&(0..blocks).map(earlier).collect())
    }

    #[test]
    fn a_small_procedure_is_solved_exactly() {
        let solution = solve_row(2, 4);
        let sets: Vec<Vec<_>> = solution.at_entry.into_iter().map(Vec::from_iter).collect();
        assert_eq!(sets, [vec![], vec![0, 1], vec![0, 1, 2], vec![0, 1]]);
        assert!(solution.beyond_budget.is_empty());
    }

    #[test]
    fn only_long_lived_variables_go_beyond_the_budget() {
        let solution = solve_row(1_000, 10_000);
        assert_eq!(solution.beyond_budget, (LONG_LIVED..1_000).collect());
        assert!(solution.at_entry[BlockId::new(2)].contains(&1_000));
    }
}
