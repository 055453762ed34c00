//! Removes the checks that cannot fail, and the tests whose outcome is known.
//!
//! This is the only pass that removes a check, and it does so only on the word of the range analysis.
//!
//! ```text
//! b1: if i <= 9 goto b2 else b3          b1: if i <= 9 goto b2 else b3
//! b2: check i in 0..9               =>   b2: a[i] := 0
//!     a[i] := 0
//! ```

use crate::ir::analysis::Analyses;
use crate::ir::analysis::ranges::Facts;
use crate::ir::expr::Condition;
use crate::ir::model::{Block, Exit, Program};

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let ranges = analyses.ranges(program);
    let mut pruned = Vec::new();
    for (id, procedure) in program.running() {
        let Some(flow) = ranges.within(id) else {
            continue;
        };
        let reached = procedure.blocks.with_ids().filter_map(|(block_id, block)| {
            Some((block_id, prune(block, flow.at_entry(block_id)?)))
        });
        pruned.push((id, Vec::from_iter(reached)));
    }
    for (id, blocks) in pruned {
        let procedure = &mut program.procedures[id];
        for (block_id, block) in blocks {
            procedure.blocks[block_id] = block;
        }
        super::simplify::simplify(procedure);
    }
}

/// What comes after a check that must fail is left as it is.
fn prune<'a>(block: &'a Block, mut facts: Facts<'a>) -> Block {
    let mut statements = Vec::new();
    for statement in &block.statements {
        if !facts.proves(statement) {
            statements.push(statement.clone());
        }
        facts.step(statement);
    }
    let exit = match block.exit.as_branch() {
        Some((condition, then, otherwise)) => match reduce(condition, &facts) {
            Reduced::Known(true) => Exit::Jump(then),
            Reduced::Known(false) => Exit::Jump(otherwise),
            Reduced::To(condition) => Exit::branch(condition, then, otherwise),
        },
        None => block.exit.clone(),
    };
    Block {
        statements,
        exit,
        ..*block
    }
}

enum Reduced {
    Known(bool),
    To(Condition),
}

fn reduce<'a>(condition: &'a Condition, facts: &Facts<'a>) -> Reduced {
    match condition {
        _ if !facts.is_possible() => Reduced::To(condition.clone()),
        Condition::Checked { .. } => Reduced::To(condition.clone()),
        Condition::And(first, second) => reduce_pair(first, second, facts, true),
        Condition::Or(first, second) => reduce_pair(first, second, facts, false),
        Condition::Not(inner) => match reduce(inner, facts) {
            Reduced::Known(outcome) => Reduced::Known(!outcome),
            Reduced::To(inner) => Reduced::To(Condition::Not(Box::new(inner))),
        },
        Condition::Guard(copy, inner) => match reduce(inner, facts) {
            Reduced::To(inner) => Reduced::To(Condition::Guard(*copy, Box::new(inner))),
            known => known,
        },
        Condition::Compare { .. } | Condition::Isa { .. } => match facts.decide(condition) {
            Some(outcome) => Reduced::Known(outcome),
            None => Reduced::To(condition.clone()),
        },
    }
}

/// The second is looked at only if the first comes out as `goes_on`: true for "and", false for "or".
fn reduce_pair<'a>(
    first: &'a Condition,
    second: &'a Condition,
    facts: &Facts<'a>,
    goes_on: bool,
) -> Reduced {
    let mut after_first = facts.clone();
    after_first.assume(first, goes_on);
    match (reduce(first, facts), reduce(second, &after_first)) {
        (Reduced::Known(outcome), _) | (_, Reduced::Known(outcome)) if outcome != goes_on => {
            Reduced::Known(outcome)
        }
        (Reduced::Known(_), rest) | (rest, Reduced::Known(_)) => rest,
        (Reduced::To(first), Reduced::To(second)) if goes_on => Reduced::To(first.and(second)),
        (Reduced::To(first), Reduced::To(second)) => Reduced::To(first.or(second)),
    }
}
