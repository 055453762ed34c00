//! Loops as ranges of the written order: from the target of a backward jump to the last such jump.
//! Nothing is assumed about how a loop is entered, so this holds for any control flow.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use crate::ir::expr::Condition;
use crate::ir::model::Blocks;
use crate::lvm::typed::BlockId;
use crate::machine::Comparison;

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

    pub fn all(blocks: &Blocks) -> Self {
        Self::new(BlockId::ENTRY, blocks.next_idx())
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

    /// Whether every jump into the range is to its start.
    pub fn has_one_entry(self, blocks: &Blocks) -> bool {
        let outside = blocks
            .iter_enumerated()
            .filter(|&(id, _)| !self.contains(id));
        let mut targets = outside.flat_map(|(_, block)| block.exit.successors());
        targets.all(|target| target == self.start || !self.contains(target))
    }

    /// The blocks outside the range that it leads to, in order.
    pub fn exits(self, blocks: &Blocks) -> Vec<BlockId> {
        let targets = self
            .iter()
            .flat_map(|block| blocks[block].exit.successors());
        let outside: BTreeSet<_> = targets.filter(|&target| !self.contains(target)).collect();
        outside.into_iter().collect()
    }
}

/// Whether a loop counts up to a constant so small that the C compiler is likely to unroll it whole.
pub fn is_short(blocks: &Blocks, range: BlockRange) -> bool {
    const MOST_ROUNDS: i64 = 8;
    let test = blocks[range.start]
        .condition()
        .and_then(Condition::as_integers);
    let Some((_, comparison, limit)) = test else {
        return false;
    };
    let stays_if_true = blocks[range.start]
        .exit
        .successors()
        .next()
        .is_some_and(|then| range.contains(then));
    let goes_on = if stays_if_true {
        comparison
    } else {
        comparison.opposite()
    };
    matches!(goes_on, Comparison::Less | Comparison::LessOrEqual)
        && limit
            .as_integer()
            .is_some_and(|limit| (1..=MOST_ROUNDS).contains(&limit))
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

    /// The innermost loops, and the others that pass a test.
    pub fn innermost_or(&self, is_wanted: impl Fn(BlockRange) -> bool) -> Loops {
        let mut chosen = self.innermost();
        for range in self.all().filter(|&range| is_wanted(range)) {
            chosen.ends[range.start] = Some(range.end);
        }
        chosen
    }

    /// The loops that are not short.
    pub fn long(&self, blocks: &Blocks) -> Loops {
        let mut ends = self.ends.clone();
        for range in self.all().filter(|&range| is_short(blocks, range)) {
            ends[range.start] = None;
        }
        Loops { ends }
    }

    /// The loops that start among some blocks, without those inside them.
    pub fn outermost_in(&self, blocks: BlockRange) -> impl Iterator<Item = BlockRange> {
        let first_from = move |start| {
            let mut rest = BlockRange::new(start, blocks.end).iter();
            rest.find_map(|head| self.starting_at(head))
        };
        std::iter::successors(first_from(blocks.start), move |last| first_from(last.end))
    }

    /// For each block, how many loops it is in.
    pub fn levels(&self) -> IndexVec<BlockId, usize> {
        let depths = self.depths().into_iter().zip(&self.ends);
        depths
            .map(|(depth, end)| depth + usize::from(end.is_some()))
            .collect()
    }

    /// How deep the loops nest.
    pub fn height(&self) -> usize {
        self.levels().into_iter().max().unwrap_or(0)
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
