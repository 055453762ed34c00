//! Gives one order to operands that commute, and folds arithmetic on constants.
//!
//! ```text
//! i := 1 +% i              =>     i := i +% 1
//! if 1000 > i goto ...     =>     if i < 1000 goto ...
//! ```

use crate::ir::analysis::induction::{staying_test, step_of};
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::{Condition, Expr};
use crate::ir::model::{Exit, Procedure, StatementKind};
use crate::ir::walk::WalkMut;
use crate::machine::{Arithmetic, Comparison, WordSize};

pub fn normalise(procedure: &mut Procedure, word: WordSize) {
    procedure.visit_exprs_mut(|expr| {
        put_first(expr, |operand| !operand.is_constant());
        expr.fold(word);
    });
    for block in procedure.blocks.iter_mut() {
        for statement in &mut block.statements {
            if let StatementKind::Assign { target, value } = &mut statement.kind {
                put_first(value, |operand| operand.loaded() == Some(target));
            }
        }
        if let Exit::Branch { condition, .. } = &mut block.exit {
            normalise_test(condition, word);
        }
    }
    put_counters_first(procedure);
}

/// Swaps the operands of a sum or a product, if only the second is one that should be first.
fn put_first(expr: &mut Expr, should_be_first: impl Fn(&Expr) -> bool) {
    if let Expr::Binary {
        op: Arithmetic::Add | Arithmetic::Multiply,
        left,
        right,
        ..
    } = expr
        && should_be_first(right)
        && !should_be_first(left)
    {
        std::mem::swap(left, right);
    }
}

/// Swaps the sides of a comparison, and keeps its meaning.
pub fn mirror(condition: &mut Condition) {
    if let Condition::Compare {
        comparison,
        left,
        right,
        ..
    } = condition
    {
        std::mem::swap(left, right);
        *comparison = comparison.mirrored();
    }
}

fn normalise_test(condition: &mut Condition, word: WordSize) {
    let step_from =
        |next: &Expr, counter: &Expr| next.as_sum().filter(|sum| sum.left == counter)?.amount();
    if let Condition::Compare { left, right, .. } = condition
        && ((left.is_constant() && !right.is_constant()) || step_from(right, left).is_some())
    {
        mirror(condition);
    }
    // `i + 1 < i` is how a FOR loop asks whether its step would overflow. That is `i > MAX - 1`.
    if let Some((next, comparison, counter)) = condition.as_integers()
        && let Some(step) = step_from(next, counter)
    {
        let asking = |comparison| {
            let (comparison, end) = word.wraps_when(step, comparison)?;
            Some(Condition::integers(
                counter.clone(),
                comparison,
                Expr::integer(end),
            ))
        };
        if let Some(plain) =
            asking(comparison).or_else(|| asking(comparison.opposite()).map(Condition::negated))
        {
            *condition = plain;
        }
    }
}

/// In the tests at the two ends of each loop. Of two counters that close in on each other, the lower goes first.
fn put_counters_first(procedure: &mut Procedure) {
    let mut backward = Vec::new();
    for range in Loops::new(&procedure.blocks).all() {
        let is_backward = |block| {
            let is_counter = |operand| step_of(range, operand).is_some();
            staying_test(range, block).is_some_and(|(left, comparison, right)| {
                let falls = matches!(comparison, Comparison::Greater | Comparison::GreaterOrEqual);
                is_counter(right) && (falls || !is_counter(left))
            })
        };
        backward.extend(
            [range.head(), range.last()]
                .into_iter()
                .find(|&block| is_backward(block)),
        );
    }
    for block in backward {
        if let Exit::Branch { condition, .. } = &mut procedure.blocks[block].exit {
            mirror(condition);
        }
    }
}
