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
use crate::ir::model::{Exit, Procedure, Statement, StatementKind};
use crate::ir::optimise::simplify::simplify;
use crate::ir::optimise::temporaries::mentions;
use crate::lvm::typed::BlockId;

pub fn make_values(procedure: &mut Procedure) {
    for id in procedure.blocks.indices() {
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

/// A value that may fault cannot move, but it can go straight to the place that the next statement copies it to.
fn skip_temporaries(procedure: &mut Procedure) {
    let mentions = mentions(procedure);
    procedure.rewrite_statements(|procedure, statement, rewritten| {
        if let Some((place, value)) = statement.as_assignment()
            && let Some(temporary) = value.as_local()
            && procedure.variables[temporary].is_temporary()
            && mentions[temporary] == 2
            && let Some(last) = rewritten.last_mut()
            && let StatementKind::Assign {
                target,
                value: Expr::Truth(_),
            } = &mut last.kind
            && target.as_local() == Some(temporary)
        {
            *target = place.clone();
            last.origin.last_number = last.origin.last_number.max(statement.origin.number);
        } else {
            rewritten.push(statement);
        }
    });
}
