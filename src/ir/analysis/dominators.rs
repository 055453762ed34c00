//! One block dominates another if every path from the start to the second goes through the first.

use petgraph::algo::dominators::simple_fast;
use petgraph::graph::DiGraph;

use crate::ir::model::{BlockId, BlockMap, Blocks};

pub struct Dominators {
    /// The immediate dominator of each block but the first.
    parents: BlockMap<Option<BlockId>>,
}

impl Dominators {
    pub fn new(blocks: &Blocks) -> Self {
        let mut graph: DiGraph<BlockId, ()> = DiGraph::new();
        let mut nodes = blocks.map(Default::default());
        for id in blocks.ids() {
            nodes[id] = graph.add_node(id);
        }
        for (id, block) in blocks.with_ids() {
            for next in block.exit.successors() {
                graph.add_edge(nodes[id], nodes[next], ());
            }
        }
        let found = simple_fast(&graph, nodes[blocks.entry()]);
        let mut parents = blocks.map(None);
        for id in blocks.ids() {
            parents[id] = found.immediate_dominator(nodes[id]).map(|node| graph[node]);
        }
        Self { parents }
    }

    /// A block and all that dominate it, the nearest first.
    pub fn of(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(Some(block), |&block| self.parents[block])
    }

    /// The nearest block that dominates both.
    pub fn common(&self, first: BlockId, second: BlockId) -> Option<BlockId> {
        let [first, second] = [first, second].map(|block| Vec::from_iter(self.of(block)));
        let from_start = first.into_iter().rev().zip(second.into_iter().rev());
        let shared = from_start.take_while(|(one, other)| one == other).last();
        shared.map(|(block, _)| block)
    }
}
