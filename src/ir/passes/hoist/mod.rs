//! Copies a small, hot counting loop behind a guard that shows its checks to be needless.
//!
//! If the guard fails, the loop runs as it was written, so a fault still comes exactly where it did. Both copies
//! keep their checks here. The guard is only a guess: `prune` removes what the range analysis then proves, and a
//! copy is made only if that is something. So all that this pass must get right is that the guard cannot fault.
//!
//! ```text
//!                                        b0: if guard(n <= 9) goto b1 else b3
//! b0: if i <= n goto b1 else b2    =>    b1: if i <= n goto b2 else b5          the copy
//! b1: check i in 0..9 ...                b3: if i <= n goto b4 else b5          the loop as it was
//! ```

mod counting;
mod guard;

use index_vec::{IndexVec, index_vec};

use super::split::has_room_to_double;
use crate::ir::analysis::aliases::{Aliases, AliasesIn};
use crate::ir::analysis::calls::CallGraph;
use crate::ir::analysis::loops::{BlockRange, Loops};
use crate::ir::analysis::ranges::{Flow, Ranges};
use crate::ir::expr::{Check, Condition};
use crate::ir::model::{Block, Callee, Exit, Procedure, Program, Statement};
use crate::lvm::typed::BlockId;
use crate::lvm::types::ProcedureId;
use counting::CountingLoop;

/// By weight, without checks. The checks of a larger loop cost little beside its work.
const LARGEST_LOOP: usize = 40;

struct Plan {
    range: BlockRange,
    guard: Condition,
    checks_left: usize,
}

pub fn run(program: &mut Program) {
    let aliases = Aliases::new(program);
    let ranges = Ranges::new(program, &aliases);
    let is_repeated = repeated_groups(program, aliases.calls());
    let mut improved = Vec::new();
    for (id, procedure) in program.running() {
        let is_repeated = is_repeated[aliases.calls().leader_of(id)];
        let plans = plan(program, id, is_repeated, &ranges, aliases.within(id));
        if !plans.is_empty() {
            improved.push((id, with_copies(procedure, &plans)));
        }
    }
    for (id, procedure) in improved {
        program.procedures[id] = procedure;
    }
}

/// `is_repeated` says whether the procedure may be called again and again.
fn plan(
    program: &Program,
    id: ProcedureId,
    is_repeated: bool,
    ranges: &Ranges<'_>,
    aliases: AliasesIn<'_>,
) -> Vec<Plan> {
    let procedure = &program.procedures[id];
    let all_loops = Loops::new(&procedure.blocks);
    let depths = all_loops.depths();
    let loops = all_loops.innermost();
    if !has_room_to_double(procedure) || loops.all().next().is_none() {
        return Vec::new();
    }
    let Some(flow) = ranges.within(id) else {
        return Vec::new();
    };
    let mut plans = Vec::new();
    for range in loops.all() {
        // One pass over an array is too little work to be worth a copy.
        let is_hot = is_repeated || depths[range.start] > 0;
        if !is_hot || !is_worth_copying(procedure, range) {
            continue;
        }
        let checks = unproven_checks(procedure, range, &flow);
        let countings = CountingLoop::recognise(procedure, range, aliases);
        if let Some(guard) = countings
            .iter()
            .find_map(|counting| guard::guess(counting, &checks, program.word))
        {
            plans.push(Plan {
                range,
                guard,
                checks_left: checks.len(),
            });
        }
    }
    if plans.is_empty() {
        return plans;
    }

    // Try them all, and keep those that pay.
    let trial = with_copies(procedure, &plans);
    let Some(flow) = ranges.within_variant(id, &trial) else {
        return Vec::new();
    };
    let mut added = 0;
    plans.retain(|plan| {
        let copy = BlockRange::new(plan.range.start + added + 1, plan.range.end + added + 1);
        added += 1 + plan.range.count();
        flow.at_entry(copy.start).is_some()
            && unproven_checks(&trial, copy, &flow).len() < plan.checks_left
    });
    plans
}

/// For the leader of each group, whether it is called in a loop or a recursion, or by a procedure that is.
fn repeated_groups(program: &Program, calls: &CallGraph) -> IndexVec<ProcedureId, bool> {
    let mut is_repeated: IndexVec<ProcedureId, bool> = index_vec![false; program.procedures.len()];
    for &id in calls.callees_first().iter().rev() {
        let procedure = &program.procedures[id];
        let loops = Loops::new(&procedure.blocks);
        let depths = loops.depths();
        let recurses = procedure
            .statements()
            .filter_map(Statement::as_call)
            .any(|call| calls.may_recurse(id, call.callee));
        is_repeated[calls.leader_of(id)] |= recurses;
        for (block_id, block) in procedure.blocks.iter_enumerated() {
            let is_in_loop = depths[block_id] > 0 || loops.starting_at(block_id).is_some();
            for call in block.statements.iter().filter_map(Statement::as_call) {
                is_repeated[calls.leader(call.callee)] |=
                    is_in_loop || is_repeated[calls.leader_of(id)];
            }
        }
    }
    is_repeated
}

/// Beside input, output or allocation, a check costs nothing. And a second copy of a call would keep the C compiler
/// from inlining a procedure that has one caller.
fn is_worth_copying(procedure: &Procedure, range: BlockRange) -> bool {
    let statements = || {
        range
            .iter()
            .flat_map(|block| &procedure.blocks[block].statements)
    };
    let work = statements()
        .filter(|statement| statement.as_check().is_none())
        .count();
    let mut calls = statements().filter_map(Statement::as_call);
    range.count() + work <= LARGEST_LOOP
        && !statements().any(|statement| statement.is_input_or_output() || statement.uses_heap())
        && !calls.any(|call| matches!(call.callee, Callee::Procedure(_)))
}

/// The checks in a loop that the range analysis cannot show to pass, each with its block and place there.
fn unproven_checks<'a>(
    procedure: &'a Procedure,
    range: BlockRange,
    flow: &Flow<'a>,
) -> Vec<(counting::Position, &'a Check)> {
    let mut checks = Vec::new();
    for block in range.iter() {
        let Some(mut facts) = flow.at_entry(block) else {
            continue;
        };
        for (statement_number, statement) in procedure.blocks[block].statements.iter().enumerate() {
            if let Some(check) = statement.as_check()
                && facts.is_possible()
                && !facts.passes(check)
            {
                checks.push((
                    counting::Position {
                        block,
                        statement: statement_number,
                    },
                    check,
                ));
            }
            facts.step(statement);
        }
    }
    checks
}

fn with_copies(procedure: &Procedure, plans: &[Plan]) -> Procedure {
    let mut procedure = procedure.clone();
    // The last goes first, so that the others stay where their plans say.
    for plan in plans.iter().rev() {
        add_copy(&mut procedure, plan);
    }
    procedure
}

/// Puts the guard and the copy just before the loop.
fn add_copy(
    procedure: &mut Procedure,
    &Plan {
        range, ref guard, ..
    }: &Plan,
) {
    let head = range.start;
    let added = 1 + range.count();
    let moved = |target: BlockId| {
        if target > head {
            target + added
        } else {
            target
        }
    };

    let condition = Condition::Guard(Box::new(guard.clone()));
    let test = Exit::Branch {
        condition,
        then: head + 1,
        otherwise: head + added,
    };
    let mut inserted = vec![Block {
        number: procedure.blocks[head].number,
        ..Block::new(Vec::new(), test, procedure.blocks[head].exit_origin)
    }];
    for block in range.iter() {
        // Each instruction now has two places, so a dispatch can only lead to the guard.
        procedure.blocks[block].number = None;
        let mut copy = procedure.blocks[block].clone();
        copy.exit.retarget(|target| {
            if range.contains(target) {
                target + 1
            } else {
                moved(target)
            }
        });
        inserted.push(copy);
    }
    for (id, block) in procedure.blocks.iter_mut_enumerated() {
        // A jump to the head from outside now leads to the guard, and one from inside must pass it by.
        block.exit.retarget(|target| {
            if target == head && range.contains(id) {
                head + added
            } else {
                moved(target)
            }
        });
    }
    procedure
        .blocks
        .raw
        .splice(head.index()..head.index(), inserted);
}
