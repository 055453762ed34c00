//! Chooses the loops that the C compiler is asked to unroll. Unasked, gcc unrolls none whose count it does not know.
//!
//! To unroll them all would slow a search that stops after a round or two, and lengthen every build.

use std::collections::HashSet;

use crate::c::survey::unit::Unit;
use crate::ir::analysis::loops::{Loops, is_short};
use crate::ir::expr::Condition;
use crate::ir::model::{Block, BlockId, BlockRange, Blocks, Statement};
use crate::lvm::types::ProcedureId;

/// By weight. In a larger loop the counting is a small part of the work.
const LARGEST: usize = 20;

/// The heads of the loops.
pub fn choose(unit: &Unit<'_>, id: ProcedureId) -> HashSet<BlockId> {
    if !unit.request.options.trades_size_for_speed() {
        return HashSet::new();
    }
    let blocks = &unit.program.procedures[id].blocks;
    let innermost = Loops::new(blocks).innermost();
    let chosen = innermost
        .all()
        .filter(|&range| unit.heat.is_hot(id, range.head()) && is_worthwhile(blocks, range));
    chosen.map(|range| range.head()).collect()
}

/// Whether a loop is small, only assigns, and has one way out, when its counter reaches a limit.
fn is_worthwhile(blocks: &Blocks, range: BlockRange<'_>) -> bool {
    if range.count() > LARGEST || is_short(blocks, range) {
        return false;
    }
    let statements = || range.iter().flat_map(|block| &block.statements);
    let test = blocks[range.head()]
        .condition()
        .and_then(Condition::as_integers);
    let Some(counter) = test.and_then(|(left, ..)| left.as_local()) else {
        return false;
    };
    let steps = |statement: &Statement| {
        let step = statement.as_assignment().and_then(|(target, value)| {
            value
                .as_sum()
                .filter(|_| target.as_local() == Some(counter))
        });
        step.is_some_and(|step| step.left.as_local() == Some(counter))
    };
    let goes_on = |block: &Block| block.exit.successors().all(|next| range.contains(next));
    range.count() + statements().count() <= LARGEST
        && range.iter().skip(1).all(goes_on)
        && statements().all(|statement| statement.as_assignment().is_some())
        && statements().filter(|statement| steps(statement)).count() == 1
}
