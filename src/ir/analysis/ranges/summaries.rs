//! What holds in the whole program: the bounds of each formal on entry, of each result, and of each cell.

use std::collections::HashMap;

use super::interval::Interval;
use crate::ir::analysis::aliases::Cell;
use crate::lvm::typed::LocalId;
use crate::lvm::types::ProcedureId;

/// A summary that has grown in this many rounds is widened from then on.
const PATIENCE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// Of a call target.
    Formal(ProcedureId, LocalId),
    Result(ProcedureId),
    Cell(Cell),
}

struct Summary {
    interval: Interval,
    rounds_grown: usize,
    last_round: usize,
}

pub struct Summaries {
    known: HashMap<Subject, Summary>,
    /// An upper bound to try before giving up on one.
    landmarks: HashMap<Subject, i128>,
    /// Sizes, from the least up, at which any bound stops before it is given up. Each costs a round.
    thresholds: &'static [i128],
}

impl Summaries {
    pub fn new(landmarks: HashMap<Subject, i128>, thresholds: &'static [i128]) -> Self {
        Self {
            known: HashMap::new(),
            landmarks,
            thresholds,
        }
    }

    /// Memory starts as zero. So does a result, or no caller could go on until its callee had been looked at.
    pub fn get(&self, subject: Subject) -> Interval {
        self.known
            .get(&subject)
            .map_or(Interval::ZERO, |summary| summary.interval)
    }

    /// Takes back what widening added without need. `found` is all that the program puts in the summaries, given
    /// that they hold.
    pub fn narrow(&mut self, found: impl Iterator<Item = (Subject, Interval)>) {
        let mut exact = Self::new(HashMap::new(), &[]);
        for (subject, values) in found {
            exact.add(subject, values, 0);
        }
        self.known = exact.known;
    }

    /// Makes a summary cover some more values, and tells whether it had to grow.
    pub fn add(&mut self, subject: Subject, values: Interval, round: usize) -> bool {
        let first = if matches!(subject, Subject::Formal(..)) {
            values
        } else {
            Interval::ZERO
        };
        let summary = self.known.entry(subject).or_insert(Summary {
            interval: first,
            rounds_grown: 0,
            last_round: 0,
        });
        if values.is_within(summary.interval) {
            return false;
        }
        if summary.last_round != round {
            summary.last_round = round;
            summary.rounds_grown += 1;
        }
        let hull = summary.interval.hull(values);
        summary.interval = if summary.rounds_grown > PATIENCE {
            summary.interval.widen(values)
        } else {
            hull
        };
        let beyond = |bound: i128| self.thresholds.iter().find(|&&it| it >= bound);
        if let Some(&high) = beyond(hull.high) {
            summary.interval.high = summary.interval.high.min(high);
        }
        if let Some(&size) = beyond(-hull.low) {
            summary.interval.low = summary.interval.low.max(-size);
        }
        if let Some(&landmark) = self.landmarks.get(&subject)
            && hull.high <= landmark
        {
            summary.interval.high = summary.interval.high.min(landmark);
        }
        true
    }
}
