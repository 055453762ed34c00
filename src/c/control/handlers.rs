//! Cuts a procedure into the handlers of the threaded back end.
//!
//! At `-O0` each block of the LVM is one. Otherwise an innermost loop stays whole inside a handler, since
//! dispatching there would cost more than the loop's own work. At `-O2` so does a whole nest that does no input or
//! output, since the C compiler will not unroll a loop with a handler in it. Every other loop goes round through the table.

use crate::ir::analysis::induction::CountedLoop;
use crate::ir::analysis::loops::Loops;
use crate::ir::model::{BlockId, BlockRange, Procedure, Statement};
use crate::options::Options;

/// The most levels in a nest of loops that is kept whole. The time that clang takes for a nest grows steeply with them.
const DEEPEST_FUSED: usize = 12;

/// The first block of each handler; none if the procedure needs no table. Each has the number of an instruction.
pub fn handler_starts(procedure: &Procedure, fused: &Loops<'_>, is_main: bool) -> Vec<BlockId> {
    if !procedure.is_literal {
        return fused_starts(procedure, fused, is_main);
    }
    let blocks = procedure.blocks.with_ids();
    blocks
        .filter(|(_, block)| block.number.is_some())
        .map(|(id, _)| id)
        .collect()
}

/// The loops that stay inside a handler. A copied loop has to, since no instruction's number leads to it alone.
pub fn fused_loops<'a>(procedure: &'a Procedure, options: &Options) -> Loops<'a> {
    let blocks = &procedure.blocks;
    let loops = Loops::new(blocks);
    let levels = loops.levels();
    // For each block, how many of those before it read, write, or lie too deep.
    let mut unfit_before = vec![0];
    for (id, block) in blocks.with_ids() {
        let is_slow = block.statements.iter().any(Statement::is_input_or_output);
        let is_unfit = is_slow || levels[id] > DEEPEST_FUSED;
        unfit_before.push(unfit_before[unfit_before.len() - 1] + usize::from(is_unfit));
    }
    let is_worth_fusing = |range: BlockRange<'_>| {
        unfit_before[range.start.index()] == unfit_before[range.end.index()]
    };
    loops.only(|range| {
        loops.is_innermost(range)
            || blocks[range.head()].number.is_none()
            || (options.trades_size_for_speed() && is_worth_fusing(range))
    })
}

fn fused_starts(procedure: &Procedure, fused: &Loops<'_>, is_main: bool) -> Vec<BlockId> {
    let loops = Loops::new(&procedure.blocks);
    let starts_outer_loop =
        |head| loops.starting_at(head).is_some() && fused.starting_at(head).is_none();
    // A function with a computed goto cannot be inlined, so one that fits in a single handler gets no table.
    if !is_main && !procedure.blocks.ids().any(starts_outer_loop) {
        return Vec::new();
    }
    let blocks = &procedure.blocks;
    let depths = loops.depths();
    let fused_depths = fused.depths();
    let predecessors = procedure.blocks.predecessors();
    let mut starts: Vec<BlockId> = Vec::new();
    for (id, block) in procedure.blocks.with_ids() {
        if block.number.is_none()
            || fused_depths[id] > 0
            || (block.only_returns() && id != blocks.entry())
        {
            continue;
        }
        let is_at_top = depths[id] == 0;
        let starts_top_loop = is_at_top
            && loops
                .starting_at(id)
                .is_some_and(|range| !follows_its_start(range));
        let follows_top_loop = is_at_top
            && blocks.previous(id).is_some_and(|last| {
                let mut targets = blocks[last].exit.successors();
                targets.any(|next| blocks.is_backward(last, next))
            });
        let is_entered_from_afar = starts.last().is_some_and(|&current| {
            predecessors[id]
                .iter()
                .any(|&from| blocks.rank(from) < blocks.rank(current))
        });
        if id == blocks.entry()
            || starts_top_loop
            || follows_top_loop
            || starts_outer_loop(id)
            || is_entered_from_afar
        {
            starts.push(id);
        }
    }
    starts
}

/// Whether a loop may become one `for` with the statement that starts its counter.
fn follows_its_start(range: BlockRange<'_>) -> bool {
    CountedLoop::of(range).is_some_and(|counted| counted.start.is_some())
}
