//! Where a huge procedure is cut.

use std::cmp::Reverse;

use index_vec::IndexVec;

use crate::ir::analysis::loops::{BlockRange, Loops};
use crate::ir::model::{Block, Blocks, Exit, Procedure};
use crate::lvm::typed::BlockId;

/// How much a part may weigh.
#[derive(Clone, Copy)]
pub struct PartSize {
    pub least: usize,
    pub most: usize,
}

/// Makes every block short enough for a part to hold several.
pub fn cut_long_blocks(procedure: &mut Procedure, size: PartSize) {
    let mut new_starts: IndexVec<BlockId, BlockId> = IndexVec::new();
    let mut next = BlockId::ENTRY;
    for block in &procedure.blocks {
        new_starts.push(next);
        next += block.statements.len() / size.least + 1;
    }
    for mut block in std::mem::take(&mut procedure.blocks) {
        let mut statements = block.statements.into_iter();
        while statements.len() >= size.least {
            let piece = statements.by_ref().take(size.least).collect();
            let on = Exit::Jump(procedure.blocks.next_idx() + 1);
            let origin = statements
                .as_slice()
                .first()
                .map_or(block.exit_origin, |next| next.origin);
            procedure.blocks.push(Block {
                number: block.number.take(),
                ..Block::new(piece, on, origin)
            });
        }
        block.exit.retarget(|target| new_starts[target]);
        procedure.blocks.push(Block {
            statements: statements.collect(),
            ..block
        });
    }
}

/// Cuts where the fewest loops are divided, and as late as it can.
pub fn choose_parts(blocks: &Blocks, size: PartSize) -> Vec<BlockRange> {
    let depths = Loops::new(blocks).depths();
    let mut parts = Vec::new();
    let mut start = BlockId::ENTRY;
    while start < blocks.next_idx() {
        let mut candidates = Vec::new();
        let mut weight = 0;
        for last in BlockRange::new(start, blocks.next_idx()).iter() {
            weight += blocks[last].weight();
            if weight > size.most && !candidates.is_empty() {
                break;
            }
            if weight >= size.least || last == blocks.last_idx() {
                candidates.push(last + 1);
            }
        }
        let loops_divided = |end: BlockId| depths.get(end).copied().unwrap_or(0);
        let best = candidates
            .into_iter()
            .min_by_key(|&end| (loops_divided(end), Reverse(end)));
        let end = best.expect("internal error: a part can always end with the procedure");
        parts.push(BlockRange::new(start, end));
        start = end;
    }
    parts
}
