//! Marks the loops that may not end. C lets a compiler assume that a loop without effects does, and delete it.
//!
//! A loop needs no mark if every round reads or writes, or moves a counter one way without wrapping, and the alias
//! analysis says that nothing else in the loop changes that counter. Nor does a tail call that counts its depth.
//!
//! ```text
//! b2: k := k +% 2              b2: k := k +% 2
//!     goto b1           =>         may loop forever
//!                                  goto b1
//! ```

use std::cell::LazyCell;
use std::iter::successors;

use crate::ir::analysis::Analyses;
use crate::ir::analysis::induction::Step;
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::{Check, Mode};
use crate::ir::model::{BlockId, BlockRange, Program, Statement, StatementKind};
use crate::lvm::types::ProcedureId;

/// A longer loop is marked without a look, which keeps the pass linear. The mark costs it nothing.
const MOST_BLOCKS: usize = 200;
const MOST_COUNTERS: usize = 4;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    for id in program.running_ids() {
        for latch in latches_to_mark(program, id, analyses) {
            let block = &mut program.procedures[id].blocks[latch];
            let mark = Statement::new(StatementKind::MayLoopForever, block.exit_origin);
            if block.statements.last() != Some(&mark) {
                block.statements.push(mark);
            }
        }
    }
}

/// A latch is a block that jumps back to the head of its loop.
fn latches_to_mark(program: &Program, id: ProcedureId, analyses: &Analyses) -> Vec<BlockId> {
    let blocks = &program.procedures[id].blocks;
    let predecessors = blocks.predecessors();
    let aliases = analyses.aliases(program).within(id);
    // Most steps are constants, and need no analysis.
    let flow = LazyCell::new(|| analyses.ranges(program).within(id));
    let moves = |block: BlockId, step: &Step<'_>| {
        if let Some(amount) = step.sum.right.as_integer() {
            return amount != 0;
        }
        let mut is_never_zero = false;
        flow.iter().for_each(|flow| {
            flow.visit([block].into_iter(), |_, statement, facts| {
                if let Some(own) =
                    Step::of(statement).filter(|_| std::ptr::eq(statement, step.statement))
                {
                    is_never_zero =
                        facts.is_possible() && !facts.interval(own.sum.right).contains(0);
                }
            });
        });
        is_never_zero
    };

    let mut marked = Vec::new();
    for range in Loops::new(blocks).all() {
        let latches = Vec::from_iter(
            predecessors[range.head()]
                .iter()
                .copied()
                .filter(|&from| range.contains(from)),
        );
        let is_entered_midway = |block: BlockId| {
            predecessors[block]
                .iter()
                .any(|&from| !range.contains(from))
        };
        let makes_progress = |block: BlockId| {
            let statements = &blocks[block].statements;
            let mut steps = statements
                .iter()
                .rev()
                .filter_map(Step::of)
                .take(MOST_COUNTERS);
            statements.iter().any(Statement::is_input_or_output)
                || steps.any(|step| {
                    step.sum.mode == Mode::Exact
                        && step.is_alone_in(range, aliases)
                        && moves(block, &step)
                })
        };
        let ends = range.count() <= MOST_BLOCKS
            && !range.without_head().ids().any(is_entered_midway)
            && in_every_round(range, &latches).any(makes_progress);
        if !ends {
            // A mark goes before the tests that end a round, so that those can still be joined into one condition.
            let is_while_test =
                |block| block == range.head() && blocks[block].statements.is_empty();
            let earlier = |&block: &BlockId| match predecessors[block][..] {
                [from] if blocks[block].statements.is_empty() && !is_while_test(from) => Some(from),
                _ => None,
            };
            let first_test = |latch| successors(Some(latch), earlier).take(MOST_BLOCKS).last();
            let counts_depth = |latch: &BlockId| {
                let mut checks = blocks[*latch]
                    .statements
                    .iter()
                    .filter_map(Statement::as_check);
                checks.any(|check| matches!(check, Check::Depth(_)))
            };
            let uncounted = latches.iter().copied().filter(|latch| !counts_depth(latch));
            marked.extend(uncounted.filter_map(first_test));
        }
    }
    marked
}

/// Some blocks that every round of a loop goes through.
fn in_every_round(range: BlockRange<'_>, latches: &[BlockId]) -> impl Iterator<Item = BlockId> {
    let only = |blocks: &[BlockId]| blocks.first().copied().filter(|_| blocks.len() == 1);
    let ways_on = range.blocks()[range.head()].exit.successors();
    let ways_on = Vec::from_iter(ways_on.filter(|&next| range.contains(next)));
    [Some(range.head()), only(latches), only(&ways_on)]
        .into_iter()
        .flatten()
}
