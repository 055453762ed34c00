//! Turns a procedure's call of itself, as the last thing it does, into a jump to its start.
//!
//! The next round takes over the locals, so the alias analysis must say that no argument leads to one. Endless
//! recursion must still be reported, so the recursion must be known to end, or the call must count its depth.
//!
//! ```text
//! call Down(n / 2)       =>      n := n / 2
//! return                         goto b0
//! ```

use super::normalise::order::arrange_by_flow;
use super::simplify::simplify;
use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::liveness::Liveness;
use crate::ir::expr::{Expr, Place};
use crate::ir::model::{Block, BlockId, Callee, Exit, Procedure, Program, Statement};
use crate::ir::origin::Origin;
use crate::lvm::typed::LocalId;
use crate::lvm::types::{ProcedureId, Types};

/// Each variable may have to be set again, so a procedure with more is left alone.
const MOST_VARIABLES: usize = 32;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let all_aliases = analyses.aliases(program);
    let mut has_changed = false;
    for id in program.running_ids() {
        let (aliases, types) = (all_aliases.within(id), &program.types);
        let procedure = &mut program.procedures[id];
        let mut blocks = tail_calls(procedure, id, aliases, types);
        blocks.retain(|&block| {
            let last = procedure.blocks[block]
                .statements
                .last()
                .and_then(Statement::as_call);
            procedure.recursion_ends || last.is_some_and(|call| call.is_counted)
        });
        if blocks.is_empty() {
            continue;
        }
        has_changed = true;
        let entry = procedure.blocks.entry();
        let liveness = Liveness::of_private_scalars(procedure, aliases);
        let may_be_read_as_zero =
            named_locals(procedure).filter(|&local| liveness.is_live_at(local, entry));
        let cleared = Vec::from_iter(may_be_read_as_zero.map(|local| procedure.local(local)));
        for block in blocks {
            let Some(statement) = procedure.blocks[block].statements.pop() else {
                continue;
            };
            let origin = statement.origin;
            let arguments = statement
                .as_call()
                .map(|call| call.arguments.clone())
                .unwrap_or_default();
            let mut jump = pass_to_self(procedure, arguments, aliases, types, origin);
            jump.extend(
                cleared
                    .iter()
                    .map(|local| Statement::clear(local.clone(), origin)),
            );
            procedure.blocks[block].statements.extend(jump);
            procedure.blocks[block].exit = Exit::Jump(entry);
        }
        simplify(procedure);
        // The procedure is now a loop, and its ways out belong inside that.
        arrange_by_flow(&mut procedure.blocks);
        simplify(procedure);
    }
    if has_changed {
        analyses.invalidate();
    }
}

fn named_locals(procedure: &Procedure) -> impl Iterator<Item = LocalId> {
    let locals = procedure.variables.indices().skip(procedure.formal_count);
    locals.filter(|&local| !procedure.variables[local].is_temporary())
}

/// The blocks whose last statement is a call that could become a jump.
pub fn tail_calls(
    procedure: &Procedure,
    id: ProcedureId,
    aliases: AliasesIn<'_>,
    types: &Types,
) -> Vec<BlockId> {
    let is_aggregate = |local: LocalId| types.is_aggregate(procedure.variables[local].ty);
    if procedure.formal_count + named_locals(procedure).count() > MOST_VARIABLES
        || named_locals(procedure).any(is_aggregate)
    {
        return Vec::new();
    }
    let is_wanted =
        |&block: &BlockId| ends_in_tail_call(procedure, id, &procedure.blocks[block], aliases);
    procedure.blocks.ids().filter(is_wanted).collect()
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
