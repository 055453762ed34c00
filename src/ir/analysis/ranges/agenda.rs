//! Which procedure to look at next: a worklist that also knows who has relied on each summary.
//!
//! The work here is in proportion to the visits that are made, however many procedures share a summary.

use std::collections::HashMap;

use super::summaries::Subject;
use crate::ir::analysis::worklist::{Turn, Worklist};
use crate::lvm::types::ProcedureId;

pub struct Agenda {
    pending: Worklist,
    /// Those that have relied on a summary since it last grew.
    readers: HashMap<Subject, Vec<ProcedureId>>,
}

impl Agenda {
    pub fn new(count: usize, callers_first: impl Iterator<Item = ProcedureId>) -> Self {
        Self {
            pending: Worklist::new(count, callers_first),
            readers: HashMap::new(),
        }
    }

    pub fn next_turn(&mut self) -> Option<Turn> {
        self.pending.next_turn()
    }

    pub fn add(&mut self, procedures: &[ProcedureId]) {
        self.pending.add(procedures);
    }

    pub fn note_reader(&mut self, subject: Subject, reader: ProcedureId) {
        self.readers.entry(subject).or_default().push(reader);
    }

    pub fn add_readers_of(&mut self, subject: Subject) {
        let readers = self.readers.remove(&subject).unwrap_or_default();
        self.add(&readers);
    }
}
