//! Which procedure to look at next. Each round goes through the stale ones, callers first.
//!
//! The work here is in proportion to the visits that are made, however many rounds there are, and however many
//! procedures share a summary.

use std::collections::{BTreeSet, HashMap};

use super::summaries::Subject;
use crate::lvm::types::ProcedureId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    pub round: usize,
    position: usize,
    pub procedure: ProcedureId,
}

pub struct Agenda {
    positions: HashMap<ProcedureId, usize>,
    waiting: BTreeSet<Turn>,
    current: Option<Turn>,
    /// Those that have relied on a summary since it last grew.
    readers: HashMap<Subject, Vec<ProcedureId>>,
}

impl Agenda {
    pub fn new(callers_first: impl Iterator<Item = ProcedureId>) -> Self {
        Self {
            positions: callers_first.zip(0..).collect(),
            waiting: BTreeSet::new(),
            current: None,
            readers: HashMap::new(),
        }
    }

    pub fn next_turn(&mut self) -> Option<Turn> {
        self.current = self.waiting.pop_first();
        self.current
    }

    pub fn add(&mut self, procedures: &[ProcedureId]) {
        for &procedure in procedures {
            let Some(&position) = self.positions.get(&procedure) else {
                continue;
            };
            let round = match self.current {
                None => 1,
                Some(current) if current.position < position => current.round,
                Some(current) => current.round + 1,
            };
            self.waiting.insert(Turn {
                round,
                position,
                procedure,
            });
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

#[cfg(test)]
mod tests {
    use super::*;

    fn next(agenda: &mut Agenda) -> Option<(usize, usize)> {
        let turn = agenda.next_turn()?;
        Some((turn.round, turn.procedure.index()))
    }

    #[test]
    fn one_whose_turn_has_passed_waits_for_the_next_round() {
        let procedures = [0, 1, 2].map(ProcedureId::new);
        let mut agenda = Agenda::new(procedures.into_iter());
        agenda.add(&procedures[1..2]);
        assert_eq!(next(&mut agenda), Some((1, 1)));
        agenda.add(&procedures);
        assert_eq!(next(&mut agenda), Some((1, 2)));
        assert_eq!(next(&mut agenda), Some((2, 0)));
        assert_eq!(next(&mut agenda), Some((2, 1)));
        assert_eq!(next(&mut agenda), None);
    }

    #[test]
    fn a_reader_is_added_once_for_each_reading() {
        let reader = ProcedureId::new(0);
        let subject = Subject::Result(reader);
        let mut agenda = Agenda::new([reader].into_iter());
        agenda.note_reader(subject, reader);
        agenda.add_readers_of(subject);
        assert_eq!(next(&mut agenda), Some((1, 0)));
        agenda.add_readers_of(subject);
        assert_eq!(next(&mut agenda), None);
    }
}
