//! Loops as ranges of the written order: from the target of a backward jump to the last such jump.
//! Nothing is assumed about how a loop is entered, so this holds for any control flow.

use index_vec::{IndexVec, index_vec};

use crate::ir::model::Blocks;
use crate::lvm::typed::BlockId;

/// The blocks from `start` up to, but not with, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockRange {
    pub start: BlockId,
    pub end: BlockId,
}

impl BlockRange {
    pub fn new(start: BlockId, end: BlockId) -> Self {
        Self { start, end }
    }

    pub fn contains(self, block: BlockId) -> bool {
        self.start <= block && block < self.end
    }

    pub fn count(self) -> usize {
        self.end.index() - self.start.index()
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = BlockId> + Clone {
        (self.start.index()..self.end.index()).map(BlockId::new)
    }
}

pub struct Loops {
    /// For a block that starts a loop, the block after that loop. The ranges nest.
    ends: IndexVec<BlockId, Option<BlockId>>,
}

impl Loops {
    pub fn new(blocks: &Blocks) -> Self {
        let mut ends: IndexVec<BlockId, _> = index_vec![None; blocks.len()];
        for (id, block) in blocks.iter_enumerated() {
            for head in block.exit.successors().filter(|&head| head <= id) {
                ends[head] = Some(id + 1);
            }
        }
        // A loop grows to take in the whole of any that starts inside it.
        let mut later: Vec<BlockRange> = Vec::new();
        for (head, end) in ends.iter_mut_enumerated().rev() {
            let Some(end) = end else { continue };
            while let Some(inner) = later.pop_if(|inner| inner.start < *end) {
                *end = inner.end.max(*end);
            }
            later.push(BlockRange::new(head, *end));
        }
        Self { ends }
    }

    /// As if there were none.
    pub fn none(blocks: &Blocks) -> Self {
        Self {
            ends: index_vec![None; blocks.len()],
        }
    }

    pub fn starting_at(&self, head: BlockId) -> Option<BlockRange> {
        Some(BlockRange::new(head, self.ends[head]?))
    }

    pub fn all(&self) -> impl Iterator<Item = BlockRange> {
        self.ends
            .indices()
            .filter_map(|head| self.starting_at(head))
    }

    /// The loops that hold no other.
    pub fn innermost(&self) -> Loops {
        let mut ends = self.ends.clone();
        for (outer, next) in self.all().zip(self.all().skip(1)) {
            if outer.contains(next.start) {
                ends[outer.start] = None;
            }
        }
        Loops { ends }
    }

    /// The innermost loops, and the others whose head passes a test.
    pub fn innermost_or(&self, is_wanted: impl Fn(BlockId) -> bool) -> Loops {
        let mut chosen = self.innermost();
        for range in self.all().filter(|range| is_wanted(range.start)) {
            chosen.ends[range.start] = Some(range.end);
        }
        chosen
    }

    /// For each block, how many loops a cut just before it would divide.
    pub fn depths(&self) -> IndexVec<BlockId, usize> {
        let mut depths = IndexVec::new();
        let mut open_ends = Vec::new();
        for (block, &end) in self.ends.iter_enumerated() {
            while open_ends.last().is_some_and(|&end| end <= block) {
                open_ends.pop();
            }
            depths.push(open_ends.len());
            open_ends.extend(end);
        }
        depths
    }
}
