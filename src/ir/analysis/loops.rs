//! Loops as ranges of the written order: from the target of a backward jump to the last such jump.
//! Nothing is assumed about how a loop is entered, so this holds for any control flow.

use super::induction::is_short;
use crate::ir::model::{BlockId, BlockMap, BlockRange, Blocks, Rank};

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
        self.only(|range| !is_short(range))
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

    /// For each block, what comes of `outside` as it enters each loop around the block, the outermost first.
    pub fn fold<T: Copy>(&self, outside: T, enter: impl Fn(T, BlockRange<'a>) -> T) -> BlockMap<T> {
        let mut values = self.blocks.map(outside);
        let mut open: Vec<(BlockRange<'a>, T)> = Vec::new();
        for id in self.blocks.ids() {
            while open.pop_if(|(range, _)| !range.contains(id)).is_some() {}
            values[id] = open.last().map_or(outside, |&(_, value)| value);
            if let Some(range) = self.starting_at(id) {
                values[id] = enter(values[id], range);
                open.push((range, values[id]));
            }
        }
        values
    }

    /// For each block, how many loops it is in.
    pub fn levels(&self) -> BlockMap<usize> {
        self.fold(0, |outer, _| outer + 1)
    }

    /// How deep the loops nest.
    pub fn height(&self) -> usize {
        let levels = self.levels();
        self.blocks.ids().map(|id| levels[id]).max().unwrap_or(0)
    }

    /// For each block, how many loops a cut just before it would divide.
    pub fn depths(&self) -> BlockMap<usize> {
        let mut depths = self.levels();
        for range in self.all() {
            depths[range.head()] -= 1;
        }
        depths
    }
}
