//! Chooses the loops that the C compiler is asked to unroll. Unasked, gcc unrolls none whose count it does not know.
//!
//! To unroll them all would slow a search that stops after a round or two, and lengthen every build.

use crate::c::survey::unit::Unit;
use crate::ir::analysis::induction::{CountedLoop, is_short};
use crate::ir::expr::Expr;
use crate::ir::model::Block;
use crate::ir::walk::Walk;
use crate::lvm::types::ProcedureId;
use crate::machine::Arithmetic;

/// The most statements and blocks in a loop that is unrolled. In a larger one the counting is a small part of the work.
const LARGEST: usize = 20;

/// Whether a loop is hot, small and innermost, only assigns, and has one way out.
pub fn is_worthwhile(unit: &Unit<'_>, id: ProcedureId, counted: &CountedLoop<'_>) -> bool {
    let range = counted.range;
    let ends_inner_loop = |block| {
        let mut targets = range.blocks()[block].exit.successors();
        targets.any(|next| next != range.head() && range.blocks().is_backward(block, next))
    };
    unit.request.options.trades_size_for_speed()
        && unit.heat.is_hot(id, range.head())
        && range.count() <= LARGEST
        && range.iter().map(Block::weight).sum::<usize>() <= LARGEST
        && !range.ids().any(ends_inner_loop)
        && range
            .statements()
            .all(|statement| statement.as_assignment().is_some())
        && counted.counter().as_local().is_some()
        && counted.has_one_exit()
        && !is_short(range)
        && !may_branch(counted.limit)
}

/// gcc will not unroll a loop that branches inside its test, and says so in a warning that cannot be turned off.
fn may_branch(limit: &Expr) -> bool {
    let mut found = false;
    limit.visit_exprs(|part| {
        found |= match part {
            Expr::Truth(_) | Expr::Select { .. } => true,
            // The sanitizer tests each divisor, even a constant one.
            Expr::Binary { op, .. } => matches!(op, Arithmetic::Divide | Arithmetic::Remainder),
            _ => false,
        }
    });
    found
}
