//! Tidies control flow: jumps to jumps, dead blocks, straight runs, and short-circuit conditions.
//!
//! Only the shape of the graph changes. The same statements run, and the same tests are made, in the same order.
//!
//! ```text
//! b0: if i < n goto b1 else b3
//! b1: if i != k goto b2 else b3      =>     b0: if i < n and i != k goto b1 else b2
//! ```

use std::collections::HashSet;

use crate::ir::analysis::Analyses;
use crate::ir::expr::Condition;
use crate::ir::model::{Block, BlockId, BlockMap, Blocks, Exit, Procedure, Program, Statement};
use crate::ir::walk::Walk;

/// The most tests joined into one condition.
const LONGEST_CONDITION: usize = 8;

pub fn run(program: &mut Program, _: &mut Analyses) {
    for id in program.running_ids() {
        simplify(&mut program.procedures[id]);
    }
}

pub fn simplify(procedure: &mut Procedure) {
    let is_literal = procedure.is_literal;
    let blocks = &mut procedure.blocks;
    for block in blocks.iter_mut() {
        block
            .statements
            .retain(|statement| !assigns_to_itself(statement));
    }
    skip_empty_blocks(blocks, is_literal);
    let mut entries = count_entries(blocks);
    let mut kept = Vec::new();
    for id in blocks.id_list() {
        if entries[id] == 0 {
            continue;
        }
        kept.push(id);
        while let [.., first, second] = kept[..]
            && entries[second] == 1
            && !must_stay(&blocks[second], is_literal)
            && absorb(blocks, first, second, &mut entries)
        {
            kept.pop();
        }
    }
    blocks.arrange(kept);
    release_unguarded_copies(blocks);
}

/// A copy whose guard has gone, since it always holds, is ordinary code from then on.
fn release_unguarded_copies(blocks: &mut Blocks) {
    let guarded = HashSet::<_>::from_iter(blocks.iter().flat_map(Block::guards_passed).flatten());
    for block in blocks.iter_mut() {
        block.copy.take_if(|copy| !guarded.contains(copy));
    }
}

fn assigns_to_itself(statement: &Statement) -> bool {
    let Some((target, value)) = statement.as_assignment() else {
        return false;
    };
    let held = value.addressed().and_then(|place| place.as_target());
    value.loaded() == Some(target) || (held.is_some() && held == target.as_local())
}

fn must_stay(block: &Block, is_literal: bool) -> bool {
    is_literal && block.number.is_some()
}

fn skip_empty_blocks(blocks: &mut Blocks, is_literal: bool) {
    let mut destinations = blocks.map(None);
    for start in blocks.ids() {
        let mut passed = Vec::new();
        let mut current = start;
        let destination = loop {
            if let Some(known) = destinations[current] {
                break known;
            }
            // Setting this now also ends a cycle of empty blocks.
            destinations[current] = Some(current);
            match blocks[current].exit {
                Exit::Jump(next)
                    if blocks[current].statements.is_empty()
                        && !must_stay(&blocks[current], is_literal) =>
                {
                    passed.push(current);
                    current = next;
                }
                _ => break current,
            }
        };
        for block in passed {
            destinations[block] = Some(destination);
        }
    }
    for block in blocks.iter_mut() {
        block
            .exit
            .retarget(|target| destinations[target].unwrap_or(target));
        if let Some((_, then, otherwise)) = block.exit.as_branch()
            && then == otherwise
            && !is_literal
            && !has_check(block)
        {
            block.exit = Exit::Jump(then);
        }
    }
}

fn has_check(block: &Block) -> bool {
    let mut found = false;
    block.visit_tests(|test| found |= matches!(test, Condition::Checked { .. }));
    found
}

/// How many ways lead into each block from code that can run.
fn count_entries(blocks: &Blocks) -> BlockMap<usize> {
    let mut entries = blocks.map(0);
    let mut pending = vec![blocks.entry()];
    while let Some(block) = pending.pop() {
        entries[block] += 1;
        if entries[block] == 1 {
            pending.extend(blocks[block].exit.successors());
        }
    }
    entries
}

/// Makes `second`, which has one way in, a part of `first` if it can.
fn absorb(
    blocks: &mut Blocks,
    first: BlockId,
    second: BlockId,
    entries: &mut BlockMap<usize>,
) -> bool {
    if blocks[first].exit == Exit::Jump(second) {
        let second = std::mem::take(&mut blocks[second]);
        let first = &mut blocks[first];
        first.statements.extend(second.statements);
        first.exit = second.exit;
        first.exit_origin = second.exit_origin;
        return true;
    }
    let Some((joined, shortcut)) = joined_branch(&blocks[first].exit, second, &blocks[second])
    else {
        return false;
    };
    entries[shortcut] -= 1;
    let last_number = blocks[second].exit_origin.last_number;
    let first = &mut blocks[first];
    first.exit = joined;
    first.exit_origin.last_number = first.exit_origin.last_number.max(last_number);
    true
}

/// One branch for two, and the block that both could go to.
fn joined_branch(first: &Exit, second_id: BlockId, second: &Block) -> Option<(Exit, BlockId)> {
    let (outer, outer_then, outer_otherwise) = first.as_branch()?;
    let (inner, then, otherwise) = second.exit.as_branch()?;
    if !second.statements.is_empty()
        || outer.tests().len() + inner.tests().len() > LONGEST_CONDITION
    {
        return None;
    }
    let (goes_on, shortcut) = match second_id {
        _ if second_id == outer_then => (outer.clone(), outer_otherwise),
        _ if second_id == outer_otherwise => (outer.clone().negated(), outer_then),
        _ => return None,
    };
    let condition = match shortcut {
        _ if shortcut == otherwise => goes_on.and(inner.clone()),
        _ if shortcut == then => goes_on.negated().or(inner.clone()),
        _ => return None,
    };
    Some((Exit::branch(condition, then, otherwise), shortcut))
}
