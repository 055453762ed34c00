//! Dead argument elimination: a formal whose first value tells the callee nothing becomes one of its locals.
//!
//! That is so of a result that is always set before it is read, and of a depth that starts at 0 in every call.
//!
//! ```text
//! procedure Pop(r: INTEGER) -> r     =>     procedure Pop() -> r
//! x := call Pop(x)                          x := call Pop()
//! ```

use std::collections::BTreeMap;

use super::depth::DEPTH;
use super::temporaries::{self, Forwarded};
use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::Aliases;
use crate::ir::analysis::liveness::Liveness;
use crate::ir::expr::Expr;
use crate::ir::model::Program;
use crate::lvm::typed::LocalId;
use crate::lvm::types::ProcedureId;

/// Only a recursion needs more than two, and a long one may need a round for each of its procedures.
const MOST_ROUNDS: usize = 8;

/// One formal each, for some call targets.
type Formals = BTreeMap<ProcedureId, LocalId>;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let results = unread_results(program, aliases);
    let mut depths = unused_depths(program, aliases);
    // LVM may give a result of its own the name of a depth.
    depths.retain(|id, depth| results.get(id) != Some(depth));
    if depths.is_empty() && results.is_empty() {
        return;
    }
    // A depth is the last formal, so the others keep their numbers when it goes.
    drop_formals(program, aliases, &depths);
    drop_formals(program, aliases, &results);
    analyses.invalidate();
    // A value may have been saved only to be passed.
    let aliases = analyses.aliases(program);
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        temporaries::forward(
            procedure,
            Forwarded::OnlyTemporaries,
            aliases.within(id),
            &program.types,
        );
    }
}

/// Starts by assuming that no result is read, so that one that is only passed round a recursion goes too.
fn unread_results(program: &Program, aliases: &Aliases) -> Formals {
    let calls = aliases.calls();
    let result_of = |&id: &ProcedureId| {
        let procedure = &program.procedures[id];
        let passed = procedure
            .result
            .filter(|&result| procedure.is_formal(result));
        Some((calls.leader_of(id), passed?))
    };
    let mut unread = Formals::from_iter(calls.callees_first().iter().filter_map(result_of));
    for _ in 0..MOST_ROUNDS {
        let count = unread.len();
        for &id in calls.callees_first() {
            let Some(&result) = unread.get(&calls.leader_of(id)) else {
                continue;
            };
            let mut procedure = program.procedures[id].clone();
            for call in procedure.calls_mut() {
                if let Some(formal) = unread.get(&calls.leader(call.callee)) {
                    call.arguments[formal.index()] = Expr::NULL;
                }
            }
            let liveness = Liveness::new(&procedure, aliases.within(id), [result].into());
            if liveness.is_live_at(result, procedure.blocks.entry()) {
                unread.remove(&calls.leader_of(id));
            }
        }
        if unread.len() == count {
            return unread;
        }
    }
    Formals::new()
}

/// Those of the procedures whose recursive calls have all become jumps.
fn unused_depths(program: &Program, aliases: &Aliases) -> Formals {
    let mut depths = Formals::new();
    for (id, procedure) in program.running() {
        let last = procedure.formals().next_back();
        if let Some(depth) = last.filter(|&formal| procedure.variables[formal].name == DEPTH) {
            depths.insert(id, depth);
        }
    }
    for call in program.calls() {
        if call.arguments.last() != Some(&Expr::integer(0)) {
            depths.remove(&aliases.calls().leader(call.callee));
        }
    }
    depths.retain(|&id, _| aliases.calls().members(id) == [id] && id != program.main);
    depths
}

fn drop_formals(program: &mut Program, aliases: &Aliases, formals: &Formals) {
    let calls = aliases.calls();
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        for call in procedure.calls_mut() {
            if let Some(formal) = formals.get(&calls.leader(call.callee)) {
                call.arguments.remove(formal.index());
            }
        }
        if let Some(&formal) = formals.get(&calls.leader_of(id)) {
            procedure.make_local(formal);
        }
    }
}
