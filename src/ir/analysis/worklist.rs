//! The procedures that are to be looked at again, the earliest of a fixed order first.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use crate::lvm::types::ProcedureId;

pub struct Worklist {
    ranks: IndexVec<ProcedureId, usize>,
    pending: BTreeSet<(usize, ProcedureId)>,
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
        }
    }

    pub fn add(&mut self, procedures: &[ProcedureId]) {
        self.pending
            .extend(procedures.iter().map(|&id| (self.ranks[id], id)));
    }

    pub fn next(&mut self) -> Option<ProcedureId> {
        self.pending.pop_first().map(|(_, id)| id)
    }

    pub fn is_empty(&self) -> bool {
        self.pending.is_empty()
    }

    pub fn comes_before(&self, first: ProcedureId, second: ProcedureId) -> bool {
        self.ranks[first] < self.ranks[second]
    }
}
