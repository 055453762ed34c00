//! Cuts a procedure into the handlers of the threaded back end.
//!
//! An innermost loop stays whole inside a handler: dispatching there would cost more than the loop's own
//! work. Every other loop goes round through the table.

use crate::ir::analysis::loops::Loops;
use crate::ir::model::Procedure;
use crate::lvm::typed::BlockId;

/// The first block of each handler; none if the procedure needs no table.
pub fn handler_starts(procedure: &Procedure, is_main: bool) -> Vec<BlockId> {
    let loops = Loops::new(&procedure.blocks);
    let fused = loops.innermost();
    let starts_outer_loop =
        |head| loops.starting_at(head).is_some() && fused.starting_at(head).is_none();
    if !is_main && !procedure.blocks.indices().any(starts_outer_loop) {
        return Vec::new();
    }
    let depths = loops.depths();
    let fused_depths = fused.depths();
    let predecessors = procedure.predecessors();
    let mut starts = vec![BlockId::ENTRY];
    let mut current = BlockId::ENTRY;
    for (id, block) in procedure.blocks.iter_enumerated().skip(1) {
        if fused_depths[id] > 0 || block.only_returns() {
            continue;
        }
        let starts_top_loop = depths[id] == 0 && loops.starting_at(id).is_some();
        let is_entered_from_afar = predecessors[id].iter().any(|&from| from < current);
        let follows_current_loop = loops
            .starting_at(current)
            .is_some_and(|range| range.end == id);
        if starts_top_loop || starts_outer_loop(id) || is_entered_from_afar || follows_current_loop
        {
            starts.push(id);
            current = id;
        }
    }
    starts
}
