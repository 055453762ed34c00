//! Inlines a small procedure where the later passes would learn something from the actuals of a call.
//!
//! The C compiler inlines too, but only after checks have been removed and storage has been chosen. Two kinds of
//! actual matter before that:
//!
//! - A constant, if the callee has a loop with checks. The range analysis knows one bound for a formal in all its calls.
//! - The address of an INTEGER element or field, which would keep the `narrow` pass from knowing what is stored there.
//!
//! ```text
//! call Swap(&a[i], &a[j])     =>     Swap_t := a[i]
//!                                    a[i] := a[j]
//!                                    a[j] := Swap_t
//! ```

use super::inliner::Inliner;
use super::simplify::simplify;
use crate::ir::analysis::Analyses;
use crate::ir::analysis::heat::Heat;
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::Expr;
use crate::ir::model::{Call, Callee, Procedure, Program, Statement};
use crate::lvm::types::{ProcedureId, TypeId};

/// The weight of the largest callee that is inlined for the sake of an address, as one that swaps two values is.
const LARGEST_TAKING_ADDRESS: usize = 8;
/// The weight that may be added to one caller.
const MOST_GROWTH: usize = 160;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let heat = Heat::new(program, aliases.calls());
    let mut rewritten = Vec::new();
    for (caller, procedure) in program.running() {
        let inliner = Inliner {
            program,
            aliases,
            caller,
        };
        let before_split = program
            .thresholds
            .largest_whole
            .saturating_sub(procedure.weight());
        let mut room = MOST_GROWTH.min(before_split);
        let mut sites = Vec::new();
        for (at, statement) in procedure.positioned() {
            let is_hot = program.thresholds.is_eager || heat.is_hot(caller, at.block);
            if let Some(call) = statement.as_call()
                && let Some(id) = worthwhile_callee(call, is_hot, &inliner)
                && let Some(left) = room.checked_sub(program.procedures[id].weight())
            {
                room = left;
                sites.push((at, id));
            }
        }
        if sites.is_empty() {
            continue;
        }
        let mut code = procedure.clone();
        // A call that is inlined moves only the statements after it.
        for (at, id) in sites.into_iter().rev() {
            inliner.inline(&mut code, at, id);
        }
        simplify(&mut code);
        rewritten.push((caller, code));
    }
    if rewritten.is_empty() {
        return;
    }
    for (caller, code) in rewritten {
        program.procedures[caller] = code;
    }
    // A procedure that is no longer called must not count as taking an address.
    super::reachable::run(program, analyses);
    analyses.invalidate();
}

fn worthwhile_callee(call: &Call, is_hot: bool, inliner: &Inliner<'_>) -> Option<ProcedureId> {
    let Callee::Procedure(id) = call.callee else {
        return None;
    };
    let callee = &inliner.program.procedures[id];
    let is_address_of_part = |argument: &Expr| {
        let place = argument.addressed();
        place.is_some_and(|place| place.ty == TypeId::INTEGER && !place.path.is_empty())
    };
    let has_address = call.arguments.iter().any(is_address_of_part);
    let has_constant = call.arguments.iter().any(|it| it.as_integer().is_some());
    if !(has_address || has_constant) || !inliner.can_inline(id) || !only_computes(callee) {
        return None;
    }
    let is_worthwhile = (has_address && callee.weight() <= LARGEST_TAKING_ADDRESS)
        || (has_constant && is_hot && checks_in_a_loop(callee));
    is_worthwhile.then_some(id)
}

fn only_computes(procedure: &Procedure) -> bool {
    let computes = |it: &Statement| it.as_assignment().is_some() || it.as_check().is_some();
    procedure.statements().all(computes)
}

fn checks_in_a_loop(procedure: &Procedure) -> bool {
    let loops = Loops::new(&procedure.blocks);
    let mut statements = loops.all().flat_map(|range| range.statements());
    statements.any(|statement| statement.as_check().is_some())
}
