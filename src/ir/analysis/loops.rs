//! Loops as ranges of the written order: from the target of a backward jump to the last such jump.
//! Nothing is assumed about how a loop is entered, so this holds for any control flow.

use crate::ir::expr::Condition;
use crate::ir::model::{BlockId, BlockMap, BlockRange, Blocks, Rank};
use crate::machine::Comparison;

/// Whether a loop counts up to a constant so small that the C compiler is likely to unroll it whole.
pub fn is_short(blocks: &Blocks, range: BlockRange<'_>) -> bool {
    const MOST_ROUNDS: i64 = 8;
    let head = &blocks[range.head()];
    let Some((_, comparison, limit)) = head.condition().and_then(Condition::as_integers) else {
        return false;
    };
    let stays_if_true = head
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

#[derive(Clone)]
pub struct Loops<'a> {
    blocks: &'a Blocks,
    /// For a block that starts a loop, the place just after that loop. The ranges nest.
    ends: BlockMap<Option<Rank<'a>>>,
}

impl<'a> Loops<'a> {
    pub fn new(blocks: &'a Blocks) -> Self {
        let mut ends = blocks.map(None);
        for (id, block) in blocks.with_ids() {
            for head in block.exit.successors() {
                if blocks.is_backward(id, head) {
                    ends[head] = Some(blocks.rank(id) + 1);
                }
            }
        }
        // A loop grows to take in the whole of any that starts inside it.
        let mut later: Vec<BlockRange<'_>> = Vec::new();
        for head in blocks.ids().rev() {
            let Some(end) = &mut ends[head] else { continue };
            while let Some(inner) = later.pop_if(|inner| inner.start < *end) {
                *end = inner.end.max(*end);
            }
            later.push(blocks.range(blocks.rank(head), *end));
        }
        Self { blocks, ends }
    }

    pub fn starting_at(&self, head: BlockId) -> Option<BlockRange<'a>> {
        Some(self.blocks.range(self.blocks.rank(head), self.ends[head]?))
    }

    /// Each comes before those inside it.
    pub fn all(&self) -> impl Iterator<Item = BlockRange<'a>> {
        self.blocks.ids().filter_map(|head| self.starting_at(head))
    }

    /// The loops that pass a test.
    pub fn only(&self, is_wanted: impl Fn(BlockRange<'a>) -> bool) -> Self {
        let mut chosen = self.clone();
        for range in self.all().filter(|&range| !is_wanted(range)) {
            chosen.ends[range.head()] = None;
        }
        chosen
    }

    pub fn is_innermost(&self, range: BlockRange<'a>) -> bool {
        self.outermost_in(range.without_head()).next().is_none()
    }

    /// The loops that hold no other.
    pub fn innermost(&self) -> Self {
        self.only(|range| self.is_innermost(range))
    }

    /// The loops that are not short.
    pub fn long(&self) -> Self {
        self.only(|range| !is_short(self.blocks, range))
    }

    /// The loops that start among some blocks, without those inside them.
    pub fn outermost_in(&self, among: BlockRange<'a>) -> impl Iterator<Item = BlockRange<'a>> {
        let mut rest = among;
        std::iter::from_fn(move || {
            let found = rest.ids().find_map(|head| self.starting_at(head))?;
            rest.start = found.end.min(rest.end);
            Some(found)
        })
    }

    /// For each block, how many loops it is in.
    pub fn levels(&self) -> BlockMap<usize> {
        let mut levels = self.depths();
        for range in self.all() {
            levels[range.head()] += 1;
        }
        levels
    }

    /// How deep the loops nest.
    pub fn height(&self) -> usize {
        let levels = self.levels();
        self.blocks.ids().map(|id| levels[id]).max().unwrap_or(0)
    }

    /// For each block, how many loops a cut just before it would divide.
    pub fn depths(&self) -> BlockMap<usize> {
        let mut depths = self.blocks.map(0);
        let mut open_ends = Vec::new();
        for id in self.blocks.ids() {
            let rank = self.blocks.rank(id);
            while open_ends.last().is_some_and(|&end| end <= rank) {
                open_ends.pop();
            }
            depths[id] = open_ends.len();
            open_ends.extend(self.ends[id]);
        }
        depths
    }
}
