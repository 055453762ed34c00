//! Counts how often each block runs, with counters in only a few of them (Knuth and Stevenson, 1973).
//!
//! Call a *junction* a set of block ends and block starts that branches join. Each block leads from one junction to
//! another, and control leaves a junction as often as it arrives. So the blocks of a spanning tree of that graph need no
//! counter: their counts follow from the others'. The tree is given the blocks that are likely to run most.

use index_vec::{IndexVec, index_vec};
use petgraph::unionfind::UnionFind;

use crate::lvm::typed::{Block, BlockId, Exit};

pub type Blocks = IndexVec<BlockId, Block>;

/// The counter of each block of a procedure that has one.
pub struct Counters(IndexVec<BlockId, Option<usize>>);

impl Counters {
    pub fn none(blocks: &Blocks) -> Self {
        Self(index_vec![None; blocks.len()])
    }

    /// Kruskal's algorithm. The counters are numbered on from `counter_count`.
    pub fn place(blocks: &Blocks, counter_count: &mut usize) -> Self {
        let depths = loop_depths(blocks);
        let mut order: Vec<_> = blocks.indices().collect();
        // A counter costs least in a long block, where it parts no two instructions that could be fused.
        order.sort_by_key(|&block| (std::cmp::Reverse(depths[block]), blocks[block].steps.len()));

        let mut joined = junctions(blocks);
        let mut counters = Self::none(blocks);
        for block in order {
            let is_in_tree = joined.union(start_of(block), end_of(block));
            if !is_in_tree {
                counters.0[block] = Some(*counter_count);
                *counter_count += 1;
            }
        }
        counters
    }

    pub fn of(&self, block: BlockId) -> Option<usize> {
        self.0[block]
    }
}

pub fn start_of(block: BlockId) -> usize {
    2 * block.index()
}

pub fn end_of(block: BlockId) -> usize {
    2 * block.index() + 1
}

/// A return is joined to the entry, since each call that has finished made one of each.
pub fn junctions(blocks: &Blocks) -> UnionFind<usize> {
    let mut joined = UnionFind::new(2 * blocks.len());
    for (id, block) in blocks.iter_enumerated() {
        for next in block.exit.successors() {
            joined.union(end_of(id), start_of(next));
        }
        if matches!(block.exit, Exit::Return) {
            joined.union(end_of(id), start_of(BlockId::ENTRY));
        }
    }
    joined
}

/// How many backward jumps span each block. One that only jumps out of a loop runs as seldom as its target.
fn loop_depths(blocks: &Blocks) -> IndexVec<BlockId, i32> {
    let mut changes = index_vec![0; blocks.len() + 1];
    for (id, block) in blocks.iter_enumerated() {
        for target in block.exit.successors().into_iter().filter(|&it| it <= id) {
            changes[target] += 1;
            changes[id + 1] -= 1;
        }
    }
    let mut depths: IndexVec<BlockId, i32> = IndexVec::new();
    for id in blocks.indices() {
        depths.push(depths.last().unwrap_or(&0) + changes[id]);
    }
    for (id, block) in blocks.iter_enumerated() {
        if let (Exit::Jump(target), [_]) = (block.exit, &block.steps[..]) {
            depths[id] = depths[id].min(depths[target]);
        }
    }
    depths
}
