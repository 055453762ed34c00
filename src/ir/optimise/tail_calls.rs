//! Turns a procedure's call of itself, as the last thing it does, into a jump to its start.
//!
//! The next round takes over the locals, so the alias analysis must say that no argument leads to one. Endless
//! recursion must still be reported, so unless it is known to end, the jump needs one of two guards:
//!
//! - If each such call lowers one formal, and no other call raises it, it is a jump while that is small and positive.
//! - If there is no other recursive call, which would start a new count, the rounds are counted.
//!
//! ```text
//!                                n := n / 2
//! call Down(n / 2)       =>      $tail_calls := $tail_calls + 1
//! return                         check room for $tail_calls calls
//!                                goto b0
//! ```

use std::ops::Range;

use super::descent::{Recursion, step};
use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::expr::{Addition, Check, Condition, Expr, Mode, Place};
use crate::ir::model::{
    Block, BlockId, Call, Callee, Exit, Procedure, Program, Statement, StatementKind, Variable,
};
use crate::ir::origin::Origin;
use crate::ir::walk::WalkMut;
use crate::lvm::typed::LocalId;
use crate::lvm::types::{ProcedureId, TypeId, Types};
use crate::machine::{Arithmetic, Comparison, WordSize};

/// Each has to be zeroed again, so a procedure with more is left alone.
const MOST_VARIABLES: usize = 32;
/// The most rounds that go uncounted on the way down to 0.
const LONGEST_COUNTDOWN: i64 = 1 << 30;
/// With these steps, the stack is full long before a formal below 0 could wrap and count down again.
const SMALL_FALLS: Range<i64> = -16..0;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let mut has_changed = false;
    for id in program.running_ids() {
        let types = &program.types;
        let procedure = &mut program.procedures[id];
        let locals: Vec<_> = procedure
            .variables
            .iter_enumerated()
            .filter(|&(local, variable)| !procedure.is_formal(local) && !variable.is_temporary())
            .map(|(local, _)| procedure.local(local))
            .collect();
        if procedure.formal_count + locals.len() > MOST_VARIABLES
            || locals.iter().any(|local| types.is_aggregate(local.ty))
        {
            continue;
        }
        let is_tail_call = |block: &BlockId| {
            ends_in_tail_call(procedure, id, &procedure.blocks[*block], aliases.within(id))
        };
        let blocks: Vec<_> = procedure.blocks.ids().filter(is_tail_call).collect();
        if blocks.is_empty() {
            continue;
        }

        let Some(guard) = choose_guard(procedure, id, &blocks, aliases.within(id)) else {
            continue;
        };
        has_changed = true;
        let entry = procedure.blocks.entry();
        for block in blocks {
            let Some(statement) = procedure.blocks[block].statements.pop() else {
                continue;
            };
            let origin = statement.origin;
            let arguments = statement
                .as_call()
                .map(|call| call.arguments.clone())
                .unwrap_or_default();
            let mut jump = pass_to_self(procedure, arguments, aliases.within(id), types, origin);
            jump.extend(
                locals
                    .iter()
                    .map(|local| Statement::clear(local.clone(), origin)),
            );
            match &guard {
                Guard::None => {}
                Guard::Count(rounds) => jump.extend(count_round(rounds, program.word, origin)),
                Guard::WhilePositive(formal) => {
                    jump_while_positive(procedure, block, formal, jump, statement);
                    continue;
                }
            }
            procedure.blocks[block].statements.extend(jump);
            procedure.blocks[block].exit = Exit::Jump(entry);
        }
        super::simplify::simplify(procedure);
    }
    if has_changed {
        analyses.invalidate();
    }
}

enum Guard {
    None,
    WhilePositive(Place),
    Count(Place),
}

/// `blocks` are those that end in a tail call. `None` if no guard will do.
fn choose_guard(
    procedure: &mut Procedure,
    id: ProcedureId,
    blocks: &[BlockId],
    aliases: AliasesIn<'_>,
) -> Option<Guard> {
    if procedure.recursion_ends {
        return Some(Guard::None);
    }
    let recursion = Recursion::of(procedure, id, aliases)?;
    let last_statements = blocks
        .iter()
        .filter_map(|&block| procedure.blocks[block].statements.last());
    let tail_calls: Vec<_> = last_statements.filter_map(Statement::as_call).collect();
    let counts_down = |&formal: &LocalId| {
        let lowers = |call: &&Call| {
            step(formal, call).is_some_and(|(amount, _)| SMALL_FALLS.contains(&amount))
        };
        let keeps = |call: &&Call| call.arguments[formal.index()].as_local() == Some(formal);
        tail_calls.iter().all(lowers)
            && recursion
                .calls
                .iter()
                .all(|call| lowers(call) || keeps(call))
            && recursion.is_invariant(&procedure.local(formal).load())
    };
    if let Some(formal) = procedure.formals().rev().find(counts_down) {
        return Some(Guard::WhilePositive(procedure.local(formal)));
    }
    if tail_calls.len() < recursion.calls.len() {
        return None;
    }
    let rounds = procedure.add_variable(Variable::new("$tail_calls", TypeId::INTEGER));
    Some(Guard::Count(rounds))
}

/// The check keeps the count from wrapping.
fn count_round(rounds: &Place, word: WordSize, origin: Origin) -> [Statement; 2] {
    let one_more = Expr::binary(
        Arithmetic::Add,
        Mode::Exact,
        rounds.load(),
        Expr::integer(1),
        word,
    );
    [
        Statement::assign(rounds.clone(), one_more, origin),
        Statement::new(
            StatementKind::Check(Check::TailCalls(rounds.load())),
            origin,
        ),
    ]
}

/// Ends a block with a choice between the jump and the call as it was.
fn jump_while_positive(
    procedure: &mut Procedure,
    block: BlockId,
    formal: &Place,
    mut jump: Vec<Statement>,
    call: Statement,
) {
    for statement in &mut jump {
        statement.visit_exprs_mut(|expr| {
            let lowers = |sum: Addition<'_>| {
                sum.left.loaded() == Some(formal) && sum.amount().is_some_and(|amount| amount < 0)
            };
            if expr.as_sum().is_some_and(lowers)
                && let Expr::Binary { mode, .. } = expr
            {
                *mode = Mode::Exact;
            }
        });
    }
    let origin = call.origin;
    let compare =
        |comparison, value| Condition::integers(formal.load(), comparison, Expr::integer(value));
    let condition =
        compare(Comparison::Greater, 0).and(compare(Comparison::LessOrEqual, LONGEST_COUNTDOWN));
    let blocks = &mut procedure.blocks;
    let after_call = std::mem::take(&mut blocks[block].exit);
    let jumping = blocks.push(Block::new(jump, Exit::Jump(blocks.entry()), origin));
    let calling = blocks.push(Block::new(vec![call], after_call, origin));
    blocks[block].exit = Exit::branch(condition, jumping, calling);
    blocks[block].exit_origin = origin;
    blocks.move_after(&[jumping, calling], block);
}

fn ends_in_tail_call(
    procedure: &Procedure,
    id: ProcedureId,
    block: &Block,
    aliases: AliasesIn<'_>,
) -> bool {
    let Some(call) = block.statements.last().and_then(Statement::as_call) else {
        return false;
    };
    let returns = match block.exit {
        Exit::Return => true,
        Exit::Jump(next) => procedure.blocks[next].only_returns(),
        Exit::Branch { .. } => false,
    };
    let passes_result_on = call.result.as_ref().and_then(Place::as_local) == procedure.result;
    let mut addresses = call.arguments.iter().filter_map(Expr::addressed);
    returns
        && call.callee == Callee::Procedure(id)
        && passes_result_on
        && addresses.all(|place| aliases.locals_under(place).is_empty())
}

/// Assignments that give each formal its argument, as if all at once.
fn pass_to_self(
    procedure: &mut Procedure,
    arguments: Vec<Expr>,
    aliases: AliasesIn<'_>,
    types: &Types,
    origin: Origin,
) -> Vec<Statement> {
    let pairs = procedure.formals().zip(arguments);
    let changed: Vec<_> = pairs
        .filter(|(formal, argument)| *argument != procedure.value_of(*formal, types))
        .collect();
    let mut first = Vec::new();
    let mut last = Vec::new();
    for (position, (formal, argument)) in changed.iter().enumerate() {
        let target = procedure.local(*formal);
        let assignment = Statement::assign(target.clone(), argument.clone(), origin);
        if changed[position + 1..]
            .iter()
            .any(|(_, later)| aliases.may_affect(&assignment, later))
        {
            let mut value = argument.clone();
            first.push(procedure.save(&mut value, target.ty, types, origin));
            last.push(Statement::assign(target, value, origin));
        } else {
            first.push(assignment);
        }
    }
    first.extend(last);
    first
}
