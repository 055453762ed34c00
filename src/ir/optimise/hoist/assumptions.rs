//! What a guess starts from: that the inputs of a loop are small, so that its arithmetic does not wrap.

use super::guard::{at_least, at_most};
use super::variables::{Variables, operands};
use crate::ir::analysis::induction::staying_test;
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::{Condition, Expr, Mode, SMALL};
use crate::ir::model::{Procedure, Statement};
use crate::ir::walk::Walk;
use crate::lvm::typed::LocalId;
use crate::lvm::types::TypeId;
use crate::machine::{Arithmetic, WordSize};

/// In place of `SMALL`, where two values are multiplied in 32 bits.
const TINY: i64 = 1 << 14;

pub struct Assumptions {
    pub tests: Vec<Condition>,
    /// The region, after statements that save what its induction variables start as.
    pub code: Procedure,
    /// The variables that those set, and what a guard can read in place of each.
    pub starts: Vec<(LocalId, Expr)>,
}

impl Assumptions {
    /// `slice` has the integers that matter.
    pub fn new(variables: &Variables<'_>, slice: &[&Expr], word: WordSize) -> Self {
        let stepped = Vec::from_iter(slice.iter().copied().filter(|it| variables.is_stepped(it)));
        let mut tests = smallness(variables, slice, word);
        tests.extend(first_round(variables));
        let mut values = in_step(variables, &stepped, word);
        values.extend(stepped.into_iter().cloned());

        let mut code = variables.code.clone();
        let mut starts = Vec::new();
        for value in values {
            let saved = code.add_temporary(TypeId::INTEGER);
            starts.extend(saved.as_local().map(|local| (local, value.clone())));
            let entry = code.blocks.entry();
            let entry = &mut code.blocks[entry];
            entry
                .statements
                .push(Statement::assign(saved, value, entry.exit_origin));
        }
        Self {
            tests,
            code,
            starts,
        }
    }
}

/// An index moves one way only if the sign of its stride, or of its counter's step, is known.
fn smallness(variables: &Variables<'_>, slice: &[&Expr], word: WordSize) -> Vec<Condition> {
    let mut unsigned = Vec::new();
    let mut multiplies = false;
    variables.code.visit_exprs(|expr| {
        if let Expr::Binary {
            op: Arithmetic::Multiply,
            left,
            right,
            ..
        } = expr
            && operands(expr).iter().any(|operand| slice.contains(operand))
        {
            multiplies = true;
            if !left.is_constant() && !right.is_constant() {
                unsigned.extend(operands(expr));
            }
        }
    });
    for place in slice.iter().filter_map(|variable| variable.loaded()) {
        unsigned.extend(
            variables
                .steps(place)
                .flat_map(|(_, step)| operands(step.right)),
        );
    }

    let most = if multiplies && word == WordSize::Bits32 {
        TINY
    } else {
        SMALL
    };
    let mut tests = Vec::new();
    for input in slice {
        if variables.is_invariant(*input) || variables.is_stepped(input) {
            let least = if unsigned.contains(input) { 0 } else { -most };
            tests.extend([at_least(input, least), at_most(input, most)]);
        }
    }
    tests
}

/// A loop with its test at the bottom bounds its counter only if that test would hold at the start too.
fn first_round(variables: &Variables<'_>) -> Option<Condition> {
    let range = Loops::new(&variables.code.blocks).starting_at(variables.head)?;
    let (left, comparison, right) = staying_test(range, range.last())?;
    let counts =
        comparison.is_ordering() && variables.is_stepped(left) && variables.is_invariant(right);
    counts.then(|| Condition::integers(left.clone(), comparison, right.clone()))
}

/// For each two variables that take equal or opposite steps together, the difference or sum that stays the same.
fn in_step(variables: &Variables<'_>, stepped: &[&Expr], word: WordSize) -> Vec<Expr> {
    let only_step = |variable: &Expr| {
        let mut steps = variables.steps(variable.loaded()?);
        let (position, step) = steps.next().filter(|_| steps.next().is_none())?;
        Some((position.block, i128::from(step.amount()?)))
    };
    let mut found = Vec::new();
    for (index, &first) in stepped.iter().enumerate() {
        for &second in &stepped[..index] {
            let op = match (only_step(first), only_step(second)) {
                (Some(one), Some(other)) if one == other => Arithmetic::Subtract,
                (Some(one), Some((block, amount))) if one == (block, -amount) => Arithmetic::Add,
                _ => continue,
            };
            found.push(Expr::binary(
                op,
                Mode::Wrapping,
                first.clone(),
                second.clone(),
                word,
            ));
        }
    }
    found
}
