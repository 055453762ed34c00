//! Guesses a guard for a loop whose two indices close in on each other, as in a reversal or a binary search: if they
//! start inside an array, so is all that lies between them.

use super::counting::Body;
use crate::ir::expr::{Check, Condition, Expr};
use crate::ir::model::Position;
use crate::machine::Comparison;

pub fn guess(body: Body<'_>, checks: &[(Position, &Check)]) -> Option<Condition> {
    let goes_on = body.condition_to_go_on()?;
    let (lower, upper) = goes_on
        .conjuncts()
        .into_iter()
        .filter_map(lower_and_upper)
        .find(|(lower, upper)| body.is_moving_variable(lower) && body.is_moving_variable(upper))?;
    let bounds = checks.iter().filter_map(|(_, check)| match check {
        Check::Range {
            value, low, high, ..
        } if !body.is_invariant(value) => Some((*low, *high)),
        _ => None,
    });
    // A smaller array is more likely to have some other index.
    let (low, high) = bounds.max_by_key(|&(low, high)| high.abs_diff(low))?;
    let starts_inside = Condition::integers(
        lower.clone(),
        Comparison::GreaterOrEqual,
        Expr::integer(low),
    );
    let ends_inside =
        Condition::integers(upper.clone(), Comparison::LessOrEqual, Expr::integer(high));
    Some(starts_inside.and(ends_inside))
}

fn lower_and_upper(test: &Condition) -> Option<(&Expr, &Expr)> {
    let (left, comparison, right) = test.as_integers()?;
    match comparison {
        Comparison::Less | Comparison::LessOrEqual => Some((left, right)),
        Comparison::Greater | Comparison::GreaterOrEqual => Some((right, left)),
        Comparison::Equal | Comparison::NotEqual => None,
    }
}
