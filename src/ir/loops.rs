//! Loops as ranges of the written order: from the target of a backward jump to the last such jump.
//! Nothing is assumed about how a loop is entered, so this holds for any control flow.

use std::ops::Range;

use super::Block;
use crate::lvm::typed::BlockId;

pub struct Loops {
    /// For a block that starts a loop, the block after that loop. The ranges nest.
    ends: Vec<Option<BlockId>>,
}

impl Loops {
    pub fn new(blocks: &[Block]) -> Self {
        let mut ends = vec![None; blocks.len()];
        for (index, block) in blocks.iter().enumerate() {
            block
                .exit
                .successors()
                .filter(|&head| head <= index)
                .for_each(|head| ends[head] = Some(index + 1));
        }
        let mut later: Vec<Range<BlockId>> = Vec::new();
        for (head, end) in ends.iter_mut().enumerate().rev() {
            let Some(end) = end else { continue };
            while let Some(inner) = later.pop_if(|inner| inner.start < *end) {
                *end = inner.end.max(*end);
            }
            later.push(head..*end);
        }
        Self { ends }
    }

    pub fn end(&self, head: BlockId) -> Option<BlockId> {
        self.ends[head]
    }

    pub fn all(&self) -> impl Iterator<Item = Range<BlockId>> {
        self.ends
            .iter()
            .enumerate()
            .filter_map(|(head, end)| Some(head..(*end)?))
    }

    /// The loops that hold no other.
    pub fn innermost(&self) -> Loops {
        let mut ends = self.ends.clone();
        for (outer, next) in self.all().zip(self.all().skip(1)) {
            if outer.contains(&next.start) {
                ends[outer.start] = None;
            }
        }
        Loops { ends }
    }

    /// For each block, how many loops a cut just before it would divide.
    pub fn depths(&self) -> Vec<usize> {
        let mut open = Vec::new();
        let depth_at = |block| {
            while open.pop_if(|end| *end <= block).is_some() {}
            let depth = open.len();
            open.extend(self.ends[block]);
            depth
        };
        (0..self.ends.len()).map(depth_at).collect()
    }
}
