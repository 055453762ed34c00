//! One block dominates another if every path from the start to the second goes through the first.

use index_vec::IndexVec;
use petgraph::algo::dominators::simple_fast;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ir::model::Blocks;
use crate::lvm::typed::BlockId;

pub struct Dominators {
    /// The immediate dominator of each block but the first.
    parents: IndexVec<BlockId, Option<BlockId>>,
}

impl Dominators {
    pub fn new(blocks: &Blocks) -> Self {
        let node = |block: BlockId| NodeIndex::new(block.index());
        let mut graph: DiGraph<(), ()> = DiGraph::new();
        for _ in blocks {
            graph.add_node(());
        }
        for (id, block) in blocks.iter_enumerated() {
            graph.extend_with_edges(block.exit.successors().map(|next| (node(id), node(next))));
        }
        let found = simple_fast(&graph, node(BlockId::ENTRY));
        let parent = |block| {
            Some(BlockId::new(
                found.immediate_dominator(node(block))?.index(),
            ))
        };
        Self {
            parents: blocks.indices().map(parent).collect(),
        }
    }

    /// A block and all that dominate it, the nearest first.
    pub fn of(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(Some(block), |&block| self.parents[block])
    }

    /// The nearest block that dominates both.
    pub fn common(&self, first: BlockId, second: BlockId) -> BlockId {
        let [first, second] = [first, second].map(|block| Vec::from_iter(self.of(block)));
        let from_start = first.into_iter().rev().zip(second.into_iter().rev());
        let shared = from_start.take_while(|(one, other)| one == other).last();
        shared.map_or(BlockId::ENTRY, |(block, _)| block)
    }
}
