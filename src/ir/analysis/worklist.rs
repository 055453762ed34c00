//! The procedures that are to be looked at again. They are taken in rounds, and in a fixed order within each round.
//!
//! One whose turn has passed waits for the next round. Otherwise a large procedure that many others affect would be
//! looked at again after each of them.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use crate::lvm::types::ProcedureId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    /// The first is round 1.
    pub round: usize,
    rank: usize,
    pub procedure: ProcedureId,
}

pub struct Worklist {
    ranks: IndexVec<ProcedureId, usize>,
    pending: BTreeSet<Turn>,
    current: Option<Turn>,
}

impl Worklist {
    /// It starts empty. `count` is of all the program's procedures, and `order` has those that may be added.
    pub fn new(count: usize, order: impl Iterator<Item = ProcedureId>) -> Self {
        let mut ranks: IndexVec<ProcedureId, usize> = index_vec![0; count];
        for (rank, id) in order.enumerate() {
            ranks[id] = rank;
        }
        Self {
            ranks,
            pending: BTreeSet::new(),
            current: None,
        }
    }

    pub fn add(&mut self, procedures: &[ProcedureId]) {
        for &procedure in procedures {
            let rank = self.ranks[procedure];
            let round = match self.current {
                Some(current) if rank > current.rank => current.round,
                Some(current) => current.round + 1,
                None => 1,
            };
            self.pending.insert(Turn {
                round,
                rank,
                procedure,
            });
        }
    }

    pub fn next_turn(&mut self) -> Option<Turn> {
        self.current = self.pending.pop_first();
        self.current
    }
}
