//! Turns a procedure's call of itself, as the last thing it does, into a jump to its start.
//!
//! Each round is still charged for some stack, so that endless recursion is reported like any other.

use super::{
    Callee, Check, Exit, Expr, Operation, Place, Procedure, ProcedureKind, Program, Root,
    Statement, Variable,
};
use crate::lvm::types::{ProcedureId, TypeId, Types};
use crate::machine::{Arithmetic, Constant, Number};

/// Each has to be zeroed again, so a procedure with more is left alone.
const MOST_VARIABLES: usize = 32;

pub fn turn_into_loops(program: &mut Program) {
    for (id, procedure) in program.procedures.iter_mut().enumerate() {
        // The next round takes over the locals, so nothing may hold the address of one.
        let is_simple = !procedure.addressed().contains(&true)
            && procedure.variables.len() <= MOST_VARIABLES
            && !procedure
                .variables
                .iter()
                .any(|it| program.types.is_aggregate(it.ty));
        let blocks: Vec<_> = (0..procedure.blocks.len())
            .filter(|&block| is_simple && ends_in_tail_call(procedure, id, block))
            .collect();
        if blocks.is_empty() || procedure.kind != ProcedureKind::Plain {
            continue;
        }
        let locals = procedure
            .variables
            .iter()
            .enumerate()
            .skip(procedure.formal_count)
            .filter(|(_, it)| !it.is_temporary());
        let zeros: Vec<_> = locals
            .map(|(local, it)| (Place::local(local, it.ty), zero(it.ty, &program.types)))
            .collect();
        let rounds = procedure.add_variable(Variable::new("$tail_calls", TypeId::INTEGER));
        for block in blocks {
            let Some(Statement {
                operands, origin, ..
            }) = procedure.blocks[block].statements.pop()
            else {
                continue;
            };
            let one_more = Expr::Arithmetic(
                Number::Integer,
                Arithmetic::Add,
                Box::new([Expr::Load(rounds.clone()), Expr::integer(1)]),
            );
            let check = Statement {
                target: None,
                operation: Operation::Check(Check::TailCalls),
                operands: vec![Expr::Load(rounds.clone())],
                origin,
            };
            let assignments = pass_to_self(procedure, operands)
                .into_iter()
                .chain(zeros.clone())
                .chain([(rounds.clone(), one_more)]);
            let block = &mut procedure.blocks[block];
            block.statements.extend(
                assignments
                    .map(|(place, value)| Statement::assign(place, value, origin))
                    .chain([check]),
            );
            block.exit = Exit::Jump(0);
        }
        super::simplify::simplify(procedure);
    }
}

fn zero(ty: TypeId, types: &Types) -> Expr {
    if types.is_traced(ty) {
        Expr::Constant(Constant::Null)
    } else {
        Expr::integer(0)
    }
}

/// Whether an actual is just the formal that it is for.
fn is_unchanged(formal: usize, actual: &Expr) -> bool {
    matches!(actual, Expr::AddressOf(place) if place.root == Root::Target(formal) && place.path.is_empty())
        || actual.loaded().and_then(Place::as_local) == Some(formal)
}

fn ends_in_tail_call(procedure: &Procedure, id: ProcedureId, block: usize) -> bool {
    let (block, returns) = (&procedure.blocks[block], |exit: &Exit| {
        matches!(exit, Exit::Return)
    });
    let is_last = returns(&block.exit)
        || matches!(block.exit, Exit::Jump(next) if procedure.blocks[next].statements.is_empty() && returns(&procedure.blocks[next].exit));
    let can_pass = |(formal, actual)| {
        is_unchanged(formal, actual) || !procedure.variables[formal].is_exclusive
    };
    block.statements.last().is_some_and(|call| {
        let passes_result_on = call.target.as_ref().and_then(Place::as_local) == procedure.result;
        is_last
            && call.operation == Operation::Call(Callee::Procedure(id))
            && passes_result_on
            && call.operands.iter().enumerate().all(can_pass)
    })
}

/// Assignments that give each formal its actual, as if all at once.
fn pass_to_self(procedure: &mut Procedure, actuals: Vec<Expr>) -> Vec<(Place, Expr)> {
    let changed: Vec<_> = actuals
        .into_iter()
        .enumerate()
        .filter(|(formal, actual)| !is_unchanged(*formal, actual))
        .collect();
    let (mut first, mut last) = (Vec::new(), Vec::new());
    for (index, (formal, actual)) in changed.iter().enumerate() {
        let (place, mut is_still_needed) = (
            Place::local(*formal, procedure.variables[*formal].ty),
            false,
        );
        changed[index + 1..].iter().for_each(|(_, later)| {
            later.visit_places(&mut |it, _| is_still_needed |= it.local_root() == Some(*formal))
        });
        if is_still_needed {
            let saved = procedure.add_variable(Variable::new("", place.ty));
            first.push((saved.clone(), actual.clone()));
            last.push((place, Expr::Load(saved)));
        } else {
            first.push((place, actual.clone()));
        }
    }
    first.extend(last);
    first
}
