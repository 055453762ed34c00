//! Marks the integer arithmetic that cannot wrap, for which C's own operators will do.
//!
//! The range analysis says which that is. The mark is true only where the expression stands, so no later pass may
//! move an expression to where it was not evaluated before.
//!
//! ```text
//! check i in 0..9            check i in 0..9
//! i := i +% 1          =>    i := i + 1
//! ```

use crate::ir::analysis::Analyses;
use crate::ir::analysis::ranges::Facts;
use crate::ir::expr::{Condition, Expr, Mode};
use crate::ir::model::Program;
use crate::ir::walk::{Walk, WalkMut};

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let ranges = analyses.ranges(program);
    // For each block, an answer for each of its expressions, in the order of a walk.
    let mut findings = Vec::new();
    for (id, procedure) in program.running() {
        let Some(flow) = ranges.within(id) else {
            continue;
        };
        for (block_id, block) in procedure.blocks.with_ids() {
            let Some(mut facts) = flow.at_entry(block_id) else {
                continue;
            };
            let mut answers = Vec::new();
            for statement in &block.statements {
                statement.visit_exprs(|expr| answers.push(is_exact(expr, &facts)));
                facts.step(statement);
            }
            if let Some(condition) = block.condition() {
                judge_condition(condition, &mut facts, &mut answers);
            }
            findings.push((id, block_id, answers));
        }
    }
    for (id, block_id, answers) in findings {
        let mut answers = answers.into_iter();
        program.procedures[id].blocks[block_id].visit_exprs_mut(|expr| {
            if answers.next() == Some(true)
                && let Expr::Binary { mode, .. } | Expr::Negate { mode, .. } = expr
            {
                *mode = Mode::Exact;
            }
        });
    }
}

/// The second part of an `and` is evaluated only once the first has held.
fn judge_condition<'a>(condition: &'a Condition, facts: &mut Facts<'a>, answers: &mut Vec<bool>) {
    for part in condition.conjuncts() {
        part.visit_exprs(|expr| answers.push(is_exact(expr, facts)));
        facts.assume(part, true);
    }
}

fn is_exact<'a>(expr: &'a Expr, facts: &Facts<'a>) -> bool {
    let may_wrap = matches!(
        expr,
        Expr::Binary {
            mode: Mode::Wrapping,
            ..
        } | Expr::Negate {
            mode: Mode::Wrapping,
            ..
        }
    );
    // A division by 0 never runs, but a C compiler would warn of it.
    let divides_by_zero = matches!(expr, Expr::Binary { op, right, .. } if op.divides() && right.as_integer() == Some(0));
    may_wrap && !divides_by_zero && facts.is_possible() && facts.cannot_wrap(expr)
}
