//! Cuts a procedure into the handlers of the threaded back end.
//!
//! An innermost loop stays whole inside a handler: dispatching there would cost more than the loop's own
//! work. Every other loop goes round through the table.

use super::structure::only_returns;
use crate::ir::{Loops, Procedure};
use crate::lvm::typed::BlockId;

/// The first block of each handler; none if the procedure needs no table.
pub fn handler_starts(procedure: &Procedure, is_main: bool) -> Vec<BlockId> {
    let loops = Loops::new(&procedure.blocks);
    let fused = loops.innermost();
    let is_outer = |head| loops.end(head).is_some() && fused.end(head).is_none();
    if !is_main && !(0..procedure.blocks.len()).any(is_outer) {
        return Vec::new();
    }
    let (depths, fused_depths, predecessors) =
        (loops.depths(), fused.depths(), procedure.predecessors());
    let (mut starts, mut current, mut ends_at) = (vec![0], 0, loops.end(0));
    for block in (1..procedure.blocks.len()).filter(|&block| fused_depths[block] == 0) {
        let is_top_loop = depths[block] == 0 && loops.end(block).is_some();
        let is_entered_from_afar = predecessors[block].iter().any(|&from| from < current);
        let is_due =
            is_top_loop || is_outer(block) || is_entered_from_afar || ends_at == Some(block);
        if is_due && !only_returns(&procedure.blocks[block]) {
            starts.push(block);
            (current, ends_at) = (block, loops.end(block));
        }
    }
    starts
}
