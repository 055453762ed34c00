//! Makes a value of a test whose two arms only set one place to 1 and to 0.
//!
//! The same test is made at the same point, and the place gets the same value.
//!
//! ```text
//! b0: if i < n goto b1 else b2
//! b1: t1 := 1                        =>     found := (i < n)
//! b2: t1 := 0
//! b3: found := t1
//! ```

use crate::ir::expr::Expr;
use crate::ir::model::{BlockId, Exit, Procedure, Statement, StatementKind};
use crate::ir::optimise::simplify::simplify;
use crate::ir::walk::Walk;

pub fn make_values(procedure: &mut Procedure) {
    for id in procedure.blocks.id_list() {
        if let Some((assignment, join)) = as_one_assignment(procedure, id) {
            let block = &mut procedure.blocks[id];
            block.statements.push(assignment);
            block.exit = Exit::Jump(join);
        }
    }
    simplify(procedure);
    skip_temporaries(procedure);
}

/// What a block's branch and its arms come to, and where they meet.
fn as_one_assignment(procedure: &Procedure, id: BlockId) -> Option<(Statement, BlockId)> {
    let block = &procedure.blocks[id];
    let (condition, then, otherwise) = block.exit.as_branch()?;
    let arm = |id: BlockId| match (
        &procedure.blocks[id].statements[..],
        &procedure.blocks[id].exit,
    ) {
        ([only], Exit::Jump(join)) => Some((only.as_assignment()?, *join)),
        _ => None,
    };
    let ((target, if_true), join) = arm(then)?;
    let ((other_target, if_false), other_join) = arm(otherwise)?;
    // What the programmer wrote as an IF stays one.
    let is_temporary = procedure.variables[target.as_local()?].is_temporary();
    if !is_temporary || target != other_target || join != other_join {
        return None;
    }
    let condition = match (if_true, if_false) {
        _ if *if_true == Expr::integer(1) && *if_false == Expr::integer(0) => condition.clone(),
        _ if *if_true == Expr::integer(0) && *if_false == Expr::integer(1) => {
            condition.clone().negated()
        }
        _ => return None,
    };
    let value = Expr::Truth(Box::new(condition));
    Some((
        Statement::assign(target.clone(), value, block.exit_origin),
        join,
    ))
}

/// Gives a truth straight to the next statement, if that is its only use: as the value that it copies, writes or passes.
fn skip_temporaries(procedure: &mut Procedure) {
    let mentions = procedure.mentions();
    procedure.rewrite_statements(|procedure, mut statement, rewritten| {
        while let Some(last) = rewritten.last()
            && let Some((target, truth @ Expr::Truth(_))) = last.as_assignment()
            && let Some(temporary) = target.as_local()
            && procedure.variables[temporary].is_temporary()
            && mentions[temporary] == 2
        {
            // A fault in the truth must still come before anything else that the statement does.
            let may_fault = truth.has_test_with_effect();
            let operands = match &mut statement.kind {
                // The check may be the very one that shows the target to exist.
                StatementKind::Assign { target, .. }
                    if may_fault && target.operands().next().is_some() =>
                {
                    break;
                }
                StatementKind::Assign { value, .. } => std::slice::from_mut(value),
                StatementKind::Write { value, .. } if !may_fault => std::slice::from_mut(value),
                StatementKind::Call(call) if !may_fault => &mut call.arguments[..],
                _ => break,
            };
            let is_the_temporary = |operand: &&mut Expr| operand.as_local() == Some(temporary);
            let Some(operand) = operands.iter_mut().find(is_the_temporary) else {
                break;
            };
            *operand = truth.clone();
            let last_number = last.origin.last_number.max(statement.origin.last_number);
            statement.origin.number = last.origin.number.min(statement.origin.number);
            statement.origin.last_number = last_number;
            rewritten.pop();
        }
        rewritten.push(statement);
    });
}
