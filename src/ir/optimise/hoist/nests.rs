//! Guesses one guard for a loop and the loops inside it, from the guards of those.

use super::counting::Body;
use crate::ir::expr::{Condition, Expr};
use crate::ir::walk::WalkMut;

/// The parts of an inner loop's guard that can be tested before the outer loop.
pub fn moved_out(guard: &Condition, outer: Body<'_>) -> Vec<Condition> {
    let mut tests = Vec::new();
    for test in guard.conjuncts() {
        let mut test = test.clone();
        // The inner loop's first and last values are set in the outer one.
        test.visit_exprs_mut(|expr| {
            if let Some(value) = outer.only_value(expr) {
                *expr = value.clone();
            }
        });
        let is_invariant = |side: &Expr| outer.is_invariant(side);
        if matches!(&test, Condition::Compare { left, right, .. } if is_invariant(left) && is_invariant(right))
        {
            tests.push(test);
        }
    }
    tests
}
