//! Which procedure to look at next. Each round goes through the stale ones, callers first.
//!
//! The work here is in proportion to the visits that are made, however many rounds there are, and however many
//! procedures share a summary.

use std::collections::HashMap;
use std::mem;

use super::summaries::Subject;
use crate::ir::analysis::worklist::Worklist;
use crate::lvm::types::ProcedureId;

pub struct Turn {
    pub round: usize,
    pub procedure: ProcedureId,
}

pub struct Agenda {
    round: usize,
    current: Option<ProcedureId>,
    this_round: Worklist,
    next_round: Vec<ProcedureId>,
    /// Those that have relied on a summary since it last grew.
    readers: HashMap<Subject, Vec<ProcedureId>>,
}

impl Agenda {
    pub fn new(count: usize, callers_first: impl Iterator<Item = ProcedureId>) -> Self {
        Self {
            round: 0,
            current: None,
            this_round: Worklist::new(count, callers_first),
            next_round: Vec::new(),
            readers: HashMap::new(),
        }
    }

    pub fn next_turn(&mut self) -> Option<Turn> {
        if self.this_round.is_empty() {
            self.round += 1;
            self.this_round.add(&mem::take(&mut self.next_round));
        }
        self.current = self.this_round.next();
        Some(Turn {
            round: self.round,
            procedure: self.current?,
        })
    }

    pub fn add(&mut self, procedures: &[ProcedureId]) {
        for &procedure in procedures {
            let is_still_to_come = self
                .current
                .is_some_and(|current| self.this_round.comes_before(current, procedure));
            if is_still_to_come {
                self.this_round.add(&[procedure]);
            } else {
                self.next_round.push(procedure);
            }
        }
    }

    pub fn note_reader(&mut self, subject: Subject, reader: ProcedureId) {
        self.readers.entry(subject).or_default().push(reader);
    }

    pub fn add_readers_of(&mut self, subject: Subject) {
        let readers = self.readers.remove(&subject).unwrap_or_default();
        self.add(&readers);
    }
}
