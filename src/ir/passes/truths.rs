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

use super::simplify::simplify;
use super::temporaries::forward_in;
use crate::ir::analysis::aliases::Aliases;
use crate::ir::expr::{Condition, Expr};
use crate::ir::model::{Exit, Procedure, Program, Statement};
use crate::ir::walk::{NodeMut, WalkMut};
use crate::lvm::typed::BlockId;

pub fn run(program: &mut Program) {
    let mut changed = program.running_ids();
    changed.retain(|&id| make_values(&mut program.procedures[id]));
    if changed.is_empty() {
        return;
    }
    let aliases = Aliases::new(program);
    for id in changed {
        let procedure = &mut program.procedures[id];
        forward_in(procedure, aliases.within(id), &program.types);
        procedure.walk_mut(&mut |node| {
            if let NodeMut::Test(test) = node
                && let Some(plain) = without_detour(test)
            {
                *test = plain;
            }
        });
        simplify(procedure);
    }
}

/// Tells whether there were any to make.
pub fn make_values(procedure: &mut Procedure) -> bool {
    let mut has_changed = false;
    for id in procedure.blocks.indices() {
        if let Some((assignment, join)) = as_one_assignment(procedure, id) {
            let block = &mut procedure.blocks[id];
            block.statements.push(assignment);
            block.exit = Exit::Jump(join);
            has_changed = true;
        }
    }
    if has_changed {
        simplify(procedure);
    }
    has_changed
}

/// What a block's branch and its arms come to, and where they meet.
fn as_one_assignment(procedure: &Procedure, id: BlockId) -> Option<(Statement, BlockId)> {
    let block = &procedure.blocks[id];
    let Exit::Branch {
        ref condition,
        then,
        otherwise,
    } = block.exit
    else {
        return None;
    };
    let (target, if_true, join) = procedure.blocks[then].as_lone_assignment()?;
    let (other_target, if_false, other_join) = procedure.blocks[otherwise].as_lone_assignment()?;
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

/// `(i < n) != 0` is `i < n`.
fn without_detour(test: &Condition) -> Option<Condition> {
    let Condition::Compare {
        comparison,
        left: Expr::Truth(inner),
        right,
        ..
    } = test
    else {
        return None;
    };
    let value = right.as_integer()?;
    match (comparison.holds(0, value), comparison.holds(1, value)) {
        (false, true) => Some((**inner).clone()),
        (true, false) => Some(inner.clone().negated()),
        _ => None,
    }
}
