//! The blocks of one procedure, and the order in which they are written.
//!
//! A block keeps its `BlockId` while others are added, moved or removed, so a pass may hold one for as long as it
//! likes. Where a block stands in the order is its `Rank`. A rank, and a `BlockRange`, borrow the blocks, so the Rust
//! compiler refuses a pass that would keep one across a change.

use std::collections::{BTreeSet, HashMap};
use std::marker::PhantomData;
use std::ops::{Add, Index, IndexMut};

use super::block::{Block, BlockId};
use super::statement::Statement;

/// The rank of a block that has been removed. Nothing is found there.
const REMOVED: usize = usize::MAX;

#[derive(Clone, Debug, Default)]
pub struct Blocks {
    /// In their written order. The first is the entry.
    written: Vec<(BlockId, Block)>,
    /// For each identity that has been given out, where its block is in `written`.
    ranks: Vec<usize>,
}

/// A place in the written order, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank<'a>(usize, PhantomData<&'a Blocks>);

impl Rank<'_> {
    pub fn index(self) -> usize {
        self.0
    }
}

impl Add<usize> for Rank<'_> {
    type Output = Self;

    fn add(self, distance: usize) -> Self {
        Self(self.0 + distance, PhantomData)
    }
}

impl Index<BlockId> for Blocks {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.written[self.ranks[id.0]].1
    }
}

impl IndexMut<BlockId> for Blocks {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.written[self.ranks[id.0]].1
    }
}

impl Blocks {
    pub fn count(&self) -> usize {
        self.written.len()
    }

    pub fn contains(&self, id: BlockId) -> bool {
        self.ranks.get(id.0).is_some_and(|&rank| rank != REMOVED)
    }

    /// The block that a call starts in.
    pub fn entry(&self) -> BlockId {
        self.written[0].0
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + Clone {
        self.written.iter().map(|&(id, _)| id)
    }

    /// For a loop that changes the blocks as it goes.
    pub fn id_list(&self) -> Vec<BlockId> {
        self.ids().collect()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Block> + Clone {
        self.written.iter().map(|(_, block)| block)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        self.written.iter_mut().map(|(_, block)| block)
    }

    pub fn with_ids(&self) -> impl DoubleEndedIterator<Item = (BlockId, &Block)> {
        self.written.iter().map(|(id, block)| (*id, block))
    }

    pub fn rank(&self, id: BlockId) -> Rank<'_> {
        Rank(self.ranks[id.0], PhantomData)
    }

    /// `None` past the last block.
    pub fn at(&self, rank: Rank<'_>) -> Option<BlockId> {
        self.written.get(rank.0).map(|&(id, _)| id)
    }

    pub fn previous(&self, id: BlockId) -> Option<BlockId> {
        Some(self.written[self.ranks[id.0].checked_sub(1)?].0)
    }

    /// Whether a jump between these two leads to an earlier block, or to the same one. Every cycle has such a jump.
    pub fn is_backward(&self, from: BlockId, to: BlockId) -> bool {
        self.rank(to) <= self.rank(from)
    }

    pub fn range<'a>(&'a self, start: Rank<'a>, end: Rank<'a>) -> BlockRange<'a> {
        BlockRange {
            blocks: self,
            start,
            end,
        }
    }

    pub fn all(&self) -> BlockRange<'_> {
        self.range(Rank(0, PhantomData), Rank(self.count(), PhantomData))
    }

    /// The ranges that start at the entry and at each of these blocks, which are in their written order.
    pub fn cut_before(&self, heads: &[BlockId]) -> Vec<BlockRange<'_>> {
        let mut bounds = vec![self.all().start];
        bounds.extend(heads.iter().map(|&head| self.rank(head)));
        bounds.push(self.all().end);
        bounds.dedup();
        let ranges = bounds.windows(2).map(|pair| self.range(pair[0], pair[1]));
        ranges.collect()
    }

    /// A table with this value for each block.
    pub fn map<T: Clone>(&self, value: T) -> BlockMap<T> {
        BlockMap(vec![value; self.ranks.len()])
    }

    pub fn predecessors(&self) -> BlockMap<Vec<BlockId>> {
        let mut predecessors = self.map(Vec::new());
        for (id, block) in self.with_ids() {
            for next in block.exit.successors() {
                predecessors[next].push(id);
            }
        }
        predecessors
    }

    /// How many ways lead into each block from code that can run. The start of a call counts as one.
    pub fn count_entries(&self) -> BlockMap<usize> {
        let mut entries = self.map(0);
        let mut pending = vec![self.entry()];
        while let Some(block) = pending.pop() {
            entries[block] += 1;
            if entries[block] == 1 {
                pending.extend(self[block].exit.successors());
            }
        }
        entries
    }

    /// Adds a block after all the others.
    pub fn push(&mut self, block: Block) -> BlockId {
        let id = BlockId(self.ranks.len());
        self.ranks.push(self.written.len());
        self.written.push((id, block));
        id
    }

    /// Adds copies of some blocks of another procedure, and gives their identities. A jump from one of them to another
    /// leads to the copy. For any other jump, `outside` says where it leads.
    pub fn push_copies(
        &mut self,
        originals: impl IntoIterator<Item = (BlockId, Block)>,
        mut outside: impl FnMut(BlockId) -> BlockId,
    ) -> Vec<BlockId> {
        let mut copies = Vec::new();
        let mut copy_of = HashMap::new();
        for (original, block) in originals {
            let copy = self.push(block);
            copy_of.insert(original, copy);
            copies.push(copy);
        }
        for &copy in &copies {
            self[copy]
                .exit
                .retarget(|target| match copy_of.get(&target) {
                    Some(&inside) => inside,
                    None => outside(target),
                });
        }
        copies
    }

    /// Puts the blocks in a new order. Those that are not listed are removed.
    pub fn arrange(&mut self, order: impl IntoIterator<Item = BlockId>) {
        let mut old = std::mem::take(&mut self.written);
        let mut ranks = vec![REMOVED; self.ranks.len()];
        for id in order {
            ranks[id.0] = self.written.len();
            let block = std::mem::take(&mut old[self.ranks[id.0]].1);
            self.written.push((id, block));
        }
        self.ranks = ranks;
    }

    pub fn move_before(&mut self, moved: &[BlockId], anchor: BlockId) {
        self.move_beside(moved, anchor, &[moved, &[anchor]].concat());
    }

    pub fn move_after(&mut self, moved: &[BlockId], anchor: BlockId) {
        self.move_beside(moved, anchor, &[&[anchor], moved].concat());
    }

    fn move_beside(&mut self, moved: &[BlockId], anchor: BlockId, together: &[BlockId]) {
        let mut is_moved = self.map(false);
        for &id in moved {
            is_moved[id] = true;
        }
        let mut order = Vec::new();
        for id in self.ids().filter(|&id| !is_moved[id]) {
            if id == anchor {
                order.extend(together);
            } else {
                order.push(id);
            }
        }
        self.arrange(order);
    }
}

/// The same blocks in the same order.
impl PartialEq for Blocks {
    fn eq(&self, other: &Self) -> bool {
        self.written == other.written
    }
}

/// A value for each block of a procedure.
#[derive(Clone, Default)]
pub struct BlockMap<T>(Vec<T>);

impl<T> Index<BlockId> for BlockMap<T> {
    type Output = T;

    fn index(&self, id: BlockId) -> &T {
        &self.0[id.0]
    }
}

impl<T> IndexMut<BlockId> for BlockMap<T> {
    fn index_mut(&mut self, id: BlockId) -> &mut T {
        &mut self.0[id.0]
    }
}

/// The blocks that are written from `start` up to, but not with, `end`.
#[derive(Clone, Copy)]
pub struct BlockRange<'a> {
    blocks: &'a Blocks,
    pub start: Rank<'a>,
    pub end: Rank<'a>,
}

impl<'a> BlockRange<'a> {
    fn written(self) -> &'a [(BlockId, Block)] {
        &self.blocks.written[self.start.0..self.end.0]
    }

    /// All those of the procedure.
    pub fn blocks(self) -> &'a Blocks {
        self.blocks
    }

    pub fn statements(self) -> impl Iterator<Item = &'a Statement> + use<'a> {
        self.iter().flat_map(|block| &block.statements)
    }

    pub fn count(self) -> usize {
        self.end.0 - self.start.0
    }

    pub fn head(self) -> BlockId {
        self.written()[0].0
    }

    pub fn last(self) -> BlockId {
        self.written()[self.count() - 1].0
    }

    pub fn without_head(self) -> Self {
        self.blocks.range(self.start + 1, self.end)
    }

    pub fn contains(self, block: BlockId) -> bool {
        (self.start..self.end).contains(&self.blocks.rank(block))
    }

    pub fn ids(self) -> impl DoubleEndedIterator<Item = BlockId> + Clone + use<'a> {
        self.written().iter().map(|&(id, _)| id)
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = &'a Block> + Clone + use<'a> {
        self.written().iter().map(|(_, block)| block)
    }

    /// For `Blocks::push_copies`.
    pub fn cloned(self) -> Vec<(BlockId, Block)> {
        self.written().to_vec()
    }

    /// The procedure's other blocks.
    pub fn outside(self) -> impl Iterator<Item = &'a Block> + use<'a> {
        let all = self.blocks.all();
        let before = self.blocks.range(all.start, self.start);
        let after = self.blocks.range(self.end, all.end);
        before.iter().chain(after.iter())
    }

    /// Whether every jump into the range is to its head.
    pub fn has_one_entry(self, predecessors: &BlockMap<Vec<BlockId>>) -> bool {
        let mut sources = self.without_head().ids().flat_map(|id| &predecessors[id]);
        sources.all(|&source| self.contains(source))
    }

    /// The blocks outside the range that it leads to, in their written order.
    pub fn exits(self) -> Vec<BlockId> {
        let targets = self.iter().flat_map(|block| block.exit.successors());
        let outside = targets.filter(|&target| !self.contains(target));
        let ranks = BTreeSet::from_iter(outside.map(|target| self.blocks.rank(target)));
        let blocks = ranks.into_iter().filter_map(|rank| self.blocks.at(rank));
        blocks.collect()
    }
}
