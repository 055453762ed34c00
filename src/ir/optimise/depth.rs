//! Adds a depth counter to a recursion, so that runaway recursion still faults after a call has become a jump.
//!
//! The next pass makes a jump of a tail call. A C compiler does so even if the result is still to be added to, which
//! nearly halves the calls. Such a call is *counted*: it checks the depth, and passes on one more. Every other
//! recursive call passes the depth on as it is, and is kept a real call, which takes room on the stack.
//!
//! ```text
//! a := call Paths(n - 1, a)          a := call Paths(n - 1, a, $depth)
//! b := call Paths(n - 2, b)    =>    check depth $depth
//! r := a + b                         b := call Paths(n - 2, b, $depth + 1) counted
//! ```

use std::collections::{HashMap, HashSet};

use super::tail_calls::tail_calls;
use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::calls::CallGraph;
use crate::ir::expr::{Check, Expr, Mode};
use crate::ir::model::{
    Block, Callee, Exit, Position, Procedure, ProcedureKind, Program, Statement, StatementKind,
    Variable,
};
use crate::lvm::types::{ProcedureId, TypeId};
use crate::machine::{Arithmetic, WordSize};

pub const DEPTH: &str = "$depth";
/// How many assignments may come between a call and the return, for the call to count as the last thing done.
const MOST_AFTER: usize = 3;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let calls = aliases.calls();
    // All the procedures of a cycle in the call graph pass the depth round, so each must be free to take a formal.
    let mut counting = HashSet::new();
    let mut fixed = HashSet::new();
    let mut counted = HashMap::new();
    for (id, procedure) in program.running() {
        if procedure.kind != ProcedureKind::Plain || id == program.main {
            fixed.insert(calls.cycle_of(id));
        } else if !procedure.recursion_ends {
            let last = last_calls(program, id, aliases.within(id));
            counting.extend(last.first().map(|_| calls.cycle_of(id)));
            counted.insert(id, last);
        }
    }
    let counting = &counting - &fixed;
    if counting.is_empty() {
        return;
    }
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        let depth = counting.contains(&calls.cycle_of(id)).then(|| {
            let formal = procedure.add_formal(Variable::new(DEPTH, TypeId::INTEGER));
            procedure.local(formal).load()
        });
        pass_depth(procedure, id, depth.as_ref(), &counting, calls);
        if let Some(depth) = depth {
            for &at in &counted[&id] {
                count(
                    &mut procedure.blocks[at.block],
                    at.index,
                    &depth,
                    program.word,
                );
            }
        }
    }
    analyses.invalidate();
}

/// A procedure's calls of itself that could become jumps. No block has more than one.
fn last_calls(program: &Program, id: ProcedureId, aliases: AliasesIn<'_>) -> Vec<Position> {
    let procedure = &program.procedures[id];
    // A call that is passed a list of roots needs its caller's frame, so the C compiler cannot make a jump of it.
    let needs_frame = aliases.calls().procedure_may_collect(id);
    let ours = HashSet::<_>::from_iter(tail_calls(procedure, id, aliases, &program.types));
    let last_call = |(block, contents): (_, &Block)| {
        let calls_itself = |statement: &Statement| {
            statement
                .as_call()
                .is_some_and(|call| call.callee == Callee::Procedure(id))
        };
        let index = contents.statements.iter().rposition(calls_itself)?;
        let could_jump = ours.contains(&block)
            || (!needs_frame && only_result_follows(procedure, contents, index));
        could_jump.then_some(Position { block, index })
    };
    procedure.blocks.with_ids().filter_map(last_call).collect()
}

/// Whether the procedure, after one statement of a block, only works out its result and returns.
fn only_result_follows(procedure: &Procedure, block: &Block, index: usize) -> bool {
    let next = match block.exit {
        Exit::Return => &[][..],
        Exit::Jump(next) if procedure.blocks[next].exit == Exit::Return => {
            &procedure.blocks[next].statements
        }
        _ => return false,
    };
    let after = Vec::from_iter(block.statements[index + 1..].iter().chain(next));
    let sets_local = |statement: &&Statement| {
        statement
            .as_assignment()
            .is_some_and(|(target, _)| target.as_local().is_some())
    };
    after.len() <= MOST_AFTER && after.iter().all(sets_local)
}

/// A call from inside a counting cycle passes on the caller's `depth`, and one from outside passes 0.
fn pass_depth(
    caller: &mut Procedure,
    id: ProcedureId,
    depth: Option<&Expr>,
    counting: &HashSet<usize>,
    calls: &CallGraph,
) {
    for call in caller.calls_mut() {
        if counting.contains(&calls.cycle_of(calls.leader(call.callee))) {
            let own = depth.filter(|_| calls.may_recurse(id, call.callee));
            call.arguments
                .push(own.cloned().unwrap_or(Expr::integer(0)));
        }
    }
}

fn count(block: &mut Block, index: usize, depth: &Expr, word: WordSize) {
    let statement = &mut block.statements[index];
    if let StatementKind::Call(call) = &mut statement.kind {
        // The check keeps this from wrapping.
        let deeper = Expr::binary(
            Arithmetic::Add,
            Mode::Exact,
            depth.clone(),
            Expr::integer(1),
            word,
        );
        call.arguments.pop();
        call.arguments.push(deeper);
        call.is_counted = true;
    }
    let check = Statement::new(
        StatementKind::Check(Check::Depth(depth.clone())),
        statement.origin,
    );
    block.statements.insert(index, check);
}
