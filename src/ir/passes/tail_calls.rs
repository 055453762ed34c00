//! Turns a procedure's call of itself, as the last thing it does, into a jump to its start.
//!
//! The next round takes over the locals, so the alias analysis must say that no argument leads to one. Each round
//! is still charged for some stack, so that endless recursion is reported like any other.
//!
//! ```text
//!                                n := n -% 1
//! call Down(n -% 1)      =>      $tail_calls := $tail_calls +% 1
//! return                         check room for $tail_calls calls
//!                                goto b0
//! ```

use crate::ir::analysis::aliases::{Aliases, AliasesIn};
use crate::ir::expr::{Check, Expr, Mode, Place};
use crate::ir::model::{
    Block, Callee, Exit, Procedure, Program, Statement, StatementKind, Variable,
};
use crate::ir::origin::Origin;
use crate::lvm::typed::BlockId;
use crate::lvm::types::{ProcedureId, TypeId, Types};
use crate::machine::Arithmetic;

/// Each has to be zeroed again, so a procedure with more is left alone.
const MOST_VARIABLES: usize = 32;

pub fn run(program: &mut Program) {
    let aliases = Aliases::new(program);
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
        let blocks: Vec<_> = procedure.blocks.indices().filter(is_tail_call).collect();
        if blocks.is_empty() {
            continue;
        }

        let rounds = procedure.add_variable(Variable::new("$tail_calls", TypeId::INTEGER));
        let one_more = Expr::binary(
            Arithmetic::Add,
            Mode::Wrapping,
            rounds.load(),
            Expr::integer(1),
            program.word,
        );
        for block in blocks {
            let Some(Statement {
                kind: StatementKind::Call(call),
                origin,
                ..
            }) = procedure.blocks[block].statements.pop()
            else {
                unreachable!("internal error: the block ends in a call");
            };
            let mut statements =
                pass_to_self(procedure, call.arguments, aliases.within(id), types, origin);
            statements.extend(
                locals
                    .iter()
                    .map(|local| Statement::clear(local.clone(), origin)),
            );
            statements.push(Statement::assign(rounds.clone(), one_more.clone(), origin));
            statements.push(Statement::new(
                StatementKind::Check(Check::TailCalls(rounds.load())),
                origin,
            ));
            procedure.blocks[block].statements.extend(statements);
            procedure.blocks[block].exit = Exit::Jump(BlockId::ENTRY);
        }
        super::simplify::simplify(procedure);
    }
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
