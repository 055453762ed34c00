//! Removes the checks that cannot fail, and the tests whose outcome is known.
//!
//! This is the only pass that removes a check, and it does so only on the word of the range analysis.
//!
//! ```text
//! b1: if i <= 9 goto b2 else b3          b1: if i <= 9 goto b2 else b3
//! b2: check i in 0..9               =>   b2: a[i] := 0
//!     a[i] := 0
//! ```

use std::cell::LazyCell;

use crate::ir::analysis::Analyses;
use crate::ir::analysis::loops::Loops;
use crate::ir::analysis::ranges::Facts;
use crate::ir::expr::Condition;
use crate::ir::model::{Block, Exit, Position, Program};
use crate::ir::print::{Printer, global_names};
use crate::ir::remarks::Remarks;
use crate::ir::walk::Walk;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    run_with_remarks(program, analyses, None);
}

pub fn run_with_remarks(
    program: &mut Program,
    analyses: &Analyses,
    mut remarks: Option<&mut Remarks>,
) {
    let ranges = analyses.ranges(program);
    let globals = global_names(program);
    let mut pruned = Vec::new();
    for (id, procedure) in program.running() {
        let Some(flow) = ranges.within(id) else {
            continue;
        };
        let loops = Loops::new(&procedure.blocks);
        let printer = LazyCell::new(|| Printer::new(program, procedure, &globals).like_source());
        for (block_id, block) in procedure.blocks.with_ids() {
            let Some(mut facts) = flow.at_entry(block_id) else {
                continue;
            };
            // What comes after a check that must fail is left as it is.
            let mut statements = Vec::new();
            for (index, statement) in block.statements.iter().enumerate() {
                if let Some(remarks) = &mut remarks {
                    let at = Position {
                        block: block_id,
                        index,
                    };
                    remarks.note(id, &procedure.blocks, at, &facts, &printer);
                }
                if !facts.proves(statement) {
                    statements.push(statement.clone());
                }
                facts.step(statement);
            }
            let mut exit = reduced_exit(&block.exit, facts);
            // Where a guard has failed, a loop may be known to end only in a fault. Without its test it would look endless.
            if let (Some(range), Exit::Jump(next), Some(test)) =
                (loops.starting_at(block_id), &exit, block.condition())
                && range.contains(*next)
                && test.any_place(|_, _| true)
            {
                exit = block.exit.clone();
            }
            pruned.push((
                id,
                block_id,
                Block {
                    statements,
                    exit,
                    ..*block
                },
            ));
        }
    }
    for (id, block_id, block) in pruned {
        program.procedures[id].blocks[block_id] = block;
    }
    for id in program.running_ids() {
        super::simplify::simplify(&mut program.procedures[id]);
    }
}

/// Before shaping, only a guard has more than one test, and it joins those with `and`.
fn reduced_exit<'a>(exit: &'a Exit, mut facts: Facts<'a>) -> Exit {
    let Some((condition, then, otherwise)) = exit.as_branch() else {
        return exit.clone();
    };
    let mut undecided = Vec::new();
    for test in condition.conjuncts() {
        match facts.decide(test).filter(|_| facts.is_possible()) {
            Some(false) => return Exit::Jump(otherwise),
            Some(true) => {}
            None => undecided.push(test.clone()),
        }
        facts.assume(test, true);
    }
    match (undecided.into_iter().reduce(Condition::and), condition) {
        (None, _) => Exit::Jump(then),
        (Some(tests), Condition::Guard(copy, _)) => {
            Exit::branch(Condition::Guard(*copy, Box::new(tests)), then, otherwise)
        }
        (Some(test), _) => Exit::branch(test, then, otherwise),
    }
}
