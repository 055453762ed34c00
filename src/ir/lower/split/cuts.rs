//! Where a huge procedure is cut.

use std::cmp::Reverse;

use crate::ir::analysis::loops::Loops;
use crate::ir::model::{Block, BlockRange, Blocks, Exit, StatementKind};

/// How much a part may weigh.
#[derive(Clone, Copy)]
pub struct PartSize {
    pub least: usize,
    pub most: usize,
}

/// Makes every block short enough for a part to hold several.
pub fn cut_long_blocks(blocks: &mut Blocks, size: PartSize) {
    let mut order = Vec::new();
    for mut id in blocks.id_list() {
        let mut statements = std::mem::take(&mut blocks[id].statements).into_iter();
        while statements.len() >= size.least {
            let block = &mut blocks[id];
            block.statements = statements.by_ref().take(size.least).collect();
            // A write barrier stays with its store.
            if let Some(StatementKind::Remember(_)) = block.statements.last().map(|last| &last.kind)
            {
                block.statements.extend(statements.next());
            }
            let rest = Block::new(Vec::new(), block.exit.clone(), block.exit_origin);
            if let Some(next) = statements.as_slice().first() {
                block.exit_origin = next.origin;
            }
            let rest = blocks.push(rest);
            blocks[id].exit = Exit::Jump(rest);
            order.push(id);
            id = rest;
        }
        blocks[id].statements = statements.collect();
        order.push(id);
    }
    blocks.arrange(order);
}

/// Cuts where the fewest loops are divided, and as late as it can.
pub fn choose_parts(blocks: &Blocks, size: PartSize) -> Vec<BlockRange<'_>> {
    let depths = Loops::new(blocks).depths();
    let mut parts = Vec::new();
    let mut rest = blocks.all();
    while rest.count() > 0 {
        let mut candidates = Vec::new();
        let mut weight = 0;
        for last in rest.ids() {
            weight += blocks[last].weight();
            if weight > size.most && !candidates.is_empty() {
                break;
            }
            if weight >= size.least || last == rest.last() {
                candidates.push(blocks.rank(last) + 1);
            }
        }
        let loops_divided = |end| blocks.at(end).map_or(0, |next| depths[next]);
        let best = candidates
            .into_iter()
            .min_by_key(|&end| (loops_divided(end), Reverse(end)));
        let end = best.expect("internal error: a part can always end with the procedure");
        parts.push(blocks.range(rest.start, end));
        rest.start = end;
    }
    parts
}
