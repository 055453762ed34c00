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

use index_vec::IndexVec;

use crate::ir::analysis::aliases::{Aliases, AliasesIn};
use crate::ir::analysis::loops::{BlockRange, Loops};
use crate::ir::expr::{Expr, Mode};
use crate::ir::model::{Blocks, Operation, Program, Statement, StatementKind};
use crate::lvm::typed::BlockId;
use crate::machine::Arithmetic;

/// A longer loop is marked without a look, which keeps the pass linear. The mark costs it nothing.
const MOST_BLOCKS: usize = 200;
const MOST_COUNTERS: usize = 4;

pub fn run(program: &mut Program) {
    let aliases = Aliases::new(program);
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        let predecessors = procedure.predecessors();
        let mut marked = Vec::new();
        for range in Loops::new(&procedure.blocks).all() {
            let latches: Vec<_> = predecessors[range.start]
                .iter()
                .copied()
                .filter(|&from| from >= range.start)
                .collect();
            if !makes_progress(
                &procedure.blocks,
                &predecessors,
                range,
                &latches,
                aliases.within(id),
            ) {
                marked.extend(latches);
            }
        }
        marked.sort();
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
    predecessors: &IndexVec<BlockId, Vec<BlockId>>,
    range: BlockRange,
    latches: &[BlockId],
    aliases: AliasesIn<'_>,
) -> bool {
    let is_entered_midway = |block: BlockId| {
        predecessors[block]
            .iter()
            .any(|&from| !range.contains(from))
    };
    if range.count() > MOST_BLOCKS || range.iter().skip(1).any(is_entered_midway) {
        return false;
    }
    let mut in_every_round = vec![range.start];
    if let [only] = *latches {
        in_every_round.push(only);
    }
    let ways_on: Vec<_> = blocks[range.start]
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
    if statements().any(is_input_or_output) {
        return true;
    }
    let mut counters = statements()
        .rev()
        .filter(|statement| is_step(statement))
        .filter_map(Statement::target)
        .take(MOST_COUNTERS);
    counters.any(|counter| {
        let body = range.iter().flat_map(|block| &blocks[block].statements);
        let changes = body
            .filter(|other| aliases.may_change(other, counter) || aliases.may_move(other, counter));
        counter.operands().next().is_none() && changes.count() == 1
    })
}

fn is_input_or_output(statement: &Statement) -> bool {
    matches!(
        statement.kind,
        StatementKind::Write { .. }
            | StatementKind::WriteLine
            | StatementKind::Compute {
                operation: Operation::Read(_) | Operation::ReadLine,
                ..
            }
    )
}

/// Whether a statement adds a constant other than 0 to its target, without wrapping.
fn is_step(statement: &Statement) -> bool {
    let StatementKind::Assign { target, value } = &statement.kind else {
        return false;
    };
    let Expr::Binary {
        op: Arithmetic::Add | Arithmetic::Subtract,
        mode: Mode::Exact,
        left,
        right,
    } = value
    else {
        return false;
    };
    left.loaded() == Some(target) && right.as_integer().is_some_and(|step| step != 0)
}
