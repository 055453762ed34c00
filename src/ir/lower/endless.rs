//! Marks the loops that may not end. C lets a compiler assume that a loop without effects does, and delete it.
//!
//! A loop needs no mark if every round reads or writes, or moves a counter one way without wrapping, and the alias
//! analysis says that nothing else in the loop changes that counter.
//!
//! ```text
//! b2: k := k +% 2              b2: k := k +% 2
//!     goto b1           =>         may loop forever
//!                                  goto b1
//! ```

use std::cell::LazyCell;
use std::collections::HashMap;

use index_vec::IndexVec;

use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::{Expr, Mode, Place};
use crate::ir::model::{BlockId, BlockMap, BlockRange, Blocks, Program, Statement, StatementKind};
use crate::lvm::types::ProcedureId;

/// A longer loop is marked without a look, which keeps the pass linear. The mark costs it nothing.
const MOST_BLOCKS: usize = 200;
const MOST_COUNTERS: usize = 4;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let steps = find_steps(program, analyses);
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        let predecessors = procedure.blocks.predecessors();
        let mut marked = Vec::new();
        for range in Loops::new(&procedure.blocks).all() {
            let latches: Vec<_> = predecessors[range.head()]
                .iter()
                .copied()
                .filter(|&from| range.contains(from))
                .collect();
            if !makes_progress(
                &procedure.blocks,
                &predecessors,
                range,
                &latches,
                aliases.within(id),
                &steps[id],
            ) {
                marked.extend(latches);
            }
        }
        marked.sort_by_key(|&latch| procedure.blocks.rank(latch));
        marked.dedup();
        for latch in marked {
            let block = &mut procedure.blocks[latch];
            block.statements.push(Statement::new(
                StatementKind::MayLoopForever,
                block.exit_origin,
            ));
        }
    }
}

/// `latches` are the blocks that jump back to the start of the loop.
fn makes_progress(
    blocks: &Blocks,
    predecessors: &BlockMap<Vec<BlockId>>,
    range: BlockRange<'_>,
    latches: &[BlockId],
    aliases: AliasesIn<'_>,
    steps: &Steps,
) -> bool {
    let is_entered_midway = |block: BlockId| {
        predecessors[block]
            .iter()
            .any(|&from| !range.contains(from))
    };
    if range.count() > MOST_BLOCKS || range.ids().skip(1).any(is_entered_midway) {
        return false;
    }
    let mut in_every_round = vec![range.head()];
    if let [only] = *latches {
        in_every_round.push(only);
    }
    let ways_on: Vec<_> = blocks[range.head()]
        .exit
        .successors()
        .filter(|&next| range.contains(next))
        .collect();
    if let [only] = ways_on[..] {
        in_every_round.push(only);
    }
    let statements = || {
        in_every_round
            .iter()
            .flat_map(|&block| &blocks[block].statements)
    };
    if statements().any(Statement::is_input_or_output) {
        return true;
    }
    let in_round = in_every_round.iter().filter_map(|block| steps.get(block));
    let mut counters = in_round.flatten().rev().take(MOST_COUNTERS);
    counters.any(|counter| {
        let body = range.iter().flat_map(|block| &block.statements);
        let changes = body
            .filter(|other| aliases.may_change(other, counter) || aliases.may_move(other, counter));
        counter.operands().next().is_none() && changes.count() == 1
    })
}

/// For each block, the places that a statement of it moves one way, without wrapping.
type Steps = HashMap<BlockId, Vec<Place>>;

fn find_steps(program: &Program, analyses: &Analyses) -> IndexVec<ProcedureId, Steps> {
    let mut all = IndexVec::new();
    for (id, procedure) in program.procedures.iter_enumerated() {
        // Most steps are constants, and need no analysis.
        let flow = LazyCell::new(|| analyses.ranges(program).within(id));
        let mut steps = Steps::new();
        for (block_id, block) in procedure.blocks.with_ids() {
            let found = block.statements.iter().filter_map(as_step);
            if found.clone().all(|(_, step)| step.is_constant()) {
                let moving = found.filter(|(_, step)| step.as_integer() != Some(0));
                steps.insert(
                    block_id,
                    moving.map(|(counter, _)| counter.clone()).collect(),
                );
            } else if let Some(flow) = &*flow {
                flow.visit([block_id].into_iter(), |_, statement, facts| {
                    if let Some((counter, step)) = as_step(statement)
                        && facts.is_possible()
                        && !facts.interval(step).contains(0)
                    {
                        steps.entry(block_id).or_default().push(counter.clone());
                    }
                });
            }
        }
        all.push(steps);
    }
    all
}

/// The target and the amount, if a statement adds to its target or takes from it, without wrapping.
fn as_step(statement: &Statement) -> Option<(&Place, &Expr)> {
    let (target, value) = statement.as_assignment()?;
    let sum = value.as_sum()?;
    (sum.mode == Mode::Exact && sum.left.loaded() == Some(target)).then_some((target, sum.right))
}
