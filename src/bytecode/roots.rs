//! Records at which points each slot of a frame is a root. A point is a safepoint, where a collection may happen.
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
    pub fn add(&mut self, root: Root, points: Range<i32>) {
        if !points.is_empty() {
            self.closed.push((root, points));
        }
    }

    pub fn start(&mut self, root: Root, next_point: i32) {
        self.open.entry(root).or_insert(next_point);
    }

    pub fn end(&mut self, root: Root, next_point: i32) {
        if let Some(first_point) = self.open.remove(&root) {
            self.add(root, first_point..next_point);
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

/// The roots on the operand stack. Only the top of a deep stack changes between two points, so only that is read again.
#[derive(Default)]
pub struct StackRoots {
    pub ranges: RootRanges,
    /// This many values at the bottom are as they were at the last point.
    pub unchanged: usize,
    /// For each value at the last point, the slot of its reference, if it has one.
    slots: Vec<Option<Slot>>,
    /// How many values each of those slots stands for.
    counts: BTreeMap<Slot, usize>,
}

impl StackRoots {
    pub fn note_change(&mut self, depth: usize) {
        self.unchanged = self.unchanged.min(depth);
    }

    /// `top` has the slots of the values above the unchanged ones.
    pub fn update(&mut self, top: impl Iterator<Item = Option<Slot>>, point: i32) {
        let root = |slot| Root {
            slot,
            references: References::Itself,
        };
        let old_top = self.slots.split_off(self.unchanged);
        self.slots.extend(top);
        for &slot in self.slots[self.unchanged..].iter().flatten() {
            *self.counts.entry(slot).or_default() += 1;
            self.ranges.start(root(slot), point);
        }
        for slot in old_top.into_iter().flatten() {
            let count = self.counts.entry(slot).or_default();
            *count -= 1;
            if *count == 0 {
                self.ranges.end(root(slot), point);
            }
        }
        self.unchanged = self.slots.len();
    }
}
