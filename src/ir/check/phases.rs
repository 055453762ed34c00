//! What each phase may leave in a program, which keeps the passes in their order.

use super::{Checked, require};
use crate::ir::analysis::calls::CallGraph;
use crate::ir::expr::Expr;
use crate::ir::model::{Phase, Procedure, ProcedureKind, Program, Statement, StatementKind};
use crate::ir::walk::Walk;

pub fn check(program: &Program) -> Checked {
    let is_in_order = |procedure| latest_phase_in(procedure) <= program.phase;
    require(
        program.procedures.iter().all(is_in_order),
        "the program holds what only a later phase may make",
    )?;
    if program.phase < Phase::Shape {
        return Ok(());
    }
    let is_barrier = |statement: &Statement| matches!(statement.kind, StatementKind::Remember(_));
    require(
        program.statements().any(Statement::uses_heap) || !program.statements().any(is_barrier),
        "a program without a heap has a write barrier",
    )?;
    let calls = CallGraph::new(program);
    let is_right = |statement: &Statement| statement.live.is_some() == calls.may_collect(statement);
    require(
        program.statements().all(is_right),
        "roots are not listed just at the safepoints",
    )
}

fn latest_phase_in(procedure: &Procedure) -> Phase {
    let mut is_shaped = procedure.has_test_with_effect();
    procedure.visit_exprs(|expr| is_shaped |= matches!(expr, Expr::Truth(_) | Expr::Select { .. }));
    let is_lowering = |statement: &Statement| {
        statement.live.is_some()
            || matches!(
                statement.kind,
                StatementKind::Remember(_) | StatementKind::MayLoopForever
            )
    };
    let is_lowered = matches!(procedure.kind, ProcedureKind::Part(_))
        || procedure
            .variables
            .iter()
            .any(|variable| variable.is_pinned)
        || procedure.statements().any(is_lowering);
    match (is_shaped, is_lowered) {
        (true, _) => Phase::Shape,
        (false, true) => Phase::Lower,
        (false, false) => Phase::Optimise,
    }
}
