//! Takes into a condition the checks that keep it apart from the one before, or from the top of its loop. The C
//! then has `&&`, `||` and `while` where it would need a `goto`.
//!
//! The checks and tests keep their order. A condition that only chooses between 1 and 0 then becomes a value.
//!
//! ```text
//! b0: if i < n goto b1 else b3
//! b1: check i in 0..9                  =>    b0: if i < n and (check i in 0..9; a[i] > 0) goto b1 else b2
//!     if a[i] > 0 goto b2 else b3
//! ```

use super::joins::join_tests;
use super::truths::make_values;
use crate::ir::analysis::Analyses;
use crate::ir::expr::Condition;
use crate::ir::model::{Block, BlockId, Exit, Operation, Procedure, Program, StatementKind};

/// More would make the condition hard to read.
const MOST_CHECKS: usize = 6;
/// `a OR b AND c` needs two rounds, since `b AND c` must be one test before `a` shares a way out with it.
const MOST_ROUNDS: usize = 5;

pub fn run(program: &mut Program, _: &mut Analyses) {
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        take_in_end_of_input(procedure);
        for _ in 0..MOST_ROUNDS {
            join_tests(&mut procedure.blocks);
            if !take_in_checks(procedure) {
                break;
            }
        }
        make_values(procedure);
    }
}

/// `t := at end; if t = 1` becomes `if at end`, where nothing else uses the temporary.
fn take_in_end_of_input(procedure: &mut Procedure) {
    let mentions = procedure.mentions();
    for block in procedure.blocks.iter_mut() {
        if let (Some(last), Exit::Branch { condition, .. }) =
            (block.statements.last(), &mut block.exit)
            && let StatementKind::Compute {
                target,
                operation: Operation::AtEnd,
            } = &last.kind
            && target
                .as_local()
                .is_some_and(|it| procedure.variables[it].is_temporary() && mentions[it] == 2)
            && let Some((left, comparison, right)) = condition.as_integers()
            && let Some(value) = right.as_integer().filter(|_| left.loaded() == Some(target))
            && comparison.holds(0, value) != comparison.holds(1, value)
        {
            let at_end = Condition::AtEnd(last.origin);
            *condition = if comparison.holds(1, value) {
                at_end
            } else {
                at_end.negated()
            };
            block.exit_origin.number = last.origin.number.min(block.exit_origin.number);
            block.statements.pop();
        }
    }
}

/// Tells whether there were any.
fn take_in_checks(procedure: &mut Procedure) -> bool {
    let predecessors = procedure.blocks.predecessors();
    let mut has_changed = false;
    for id in procedure.blocks.id_list() {
        if !only_checks_and_tests(&procedure.blocks[id]) {
            continue;
        }
        let starts_loop = predecessors[id]
            .iter()
            .any(|&from| procedure.blocks.is_backward(from, id));
        let goes_on_testing =
            matches!(predecessors[id][..], [from] if share_a_way_out(procedure, from, id));
        if starts_loop || goes_on_testing {
            move_checks(&mut procedure.blocks[id]);
            has_changed = true;
        }
    }
    has_changed
}

fn only_checks_and_tests(block: &Block) -> bool {
    block.condition().is_some()
        && (1..=MOST_CHECKS).contains(&block.statements.len())
        && block
            .statements
            .iter()
            .all(|statement| statement.as_check().is_some())
}

fn share_a_way_out(procedure: &Procedure, first: BlockId, second: BlockId) -> bool {
    let targets = |block: BlockId| procedure.blocks[block].exit.successors();
    targets(first).any(|target| targets(second).any(|other| other == target))
}

fn move_checks(block: &mut Block) {
    let Exit::Branch { condition, .. } = &mut block.exit else {
        return;
    };
    for statement in block.statements.drain(..).rev() {
        if let StatementKind::Check(check) = statement.kind {
            *condition = Condition::Checked {
                check: Box::new(check),
                origin: statement.origin,
                test: Box::new(condition.clone()),
            };
        }
    }
}
