//! Records at which points each slot of a frame is a root. A point is an instruction that may collect garbage.
//!
//! Ranges of points, not a list for each point, keep the table linear in the size of the procedure.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::opcode::Slot;
use crate::lvm::layout::References;

/// A variable, or a value on the operand stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Root {
    pub slot: Slot,
    pub references: References,
}

#[derive(Default)]
pub struct RootRanges {
    /// The roots that are live now, each with the first point at which it was.
    open: BTreeMap<Root, i32>,
    closed: Vec<(Root, Range<i32>)>,
}

impl RootRanges {
    pub fn start(&mut self, root: Root, next_point: i32) {
        self.open.entry(root).or_insert(next_point);
    }

    pub fn end(&mut self, root: Root, next_point: i32) {
        if let Some(first_point) = self.open.remove(&root)
            && first_point < next_point
        {
            self.closed.push((root, first_point..next_point));
        }
    }

    /// From the next point on, these and no others are live.
    pub fn replace(&mut self, live: &BTreeSet<Root>, next_point: i32) {
        let dead: Vec<_> = self
            .open
            .keys()
            .filter(|root| !live.contains(root))
            .copied()
            .collect();
        for root in dead {
            self.end(root, next_point);
        }
        for &root in live {
            self.start(root, next_point);
        }
    }

    pub fn finish(mut self, point_count: i32) -> Vec<(Root, Range<i32>)> {
        self.replace(&BTreeSet::new(), point_count);
        self.closed
    }
}
