//! Tidies control flow: jumps to jumps, dead blocks, and straight runs of blocks.
//!
//! Only the shape of the graph changes. The same statements run, and the same tests are made, in the same order.
//!
//! ```text
//! b0: x := 1; goto b1
//! b1: goto b2                  =>     b0: x := 1; y := 2; return
//! b2: y := 2; return
//! ```

use std::collections::HashSet;

use super::normalise::order::arrange_by_flow;
use crate::ir::analysis::Analyses;
use crate::ir::model::{Block, Blocks, Exit, Procedure, Program, Statement};
use crate::ir::walk::Walk;

pub fn run(program: &mut Program, _: &mut Analyses) {
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        simplify(procedure);
        if !procedure.is_literal {
            arrange_by_flow(&mut procedure.blocks);
            simplify(procedure);
        }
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
    let entries = blocks.count_entries();
    let mut kept = Vec::new();
    for id in blocks.id_list().into_iter().filter(|&id| entries[id] > 0) {
        match kept.last() {
            Some(&last)
                if entries[id] == 1
                    && blocks[last].exit == Exit::Jump(id)
                    && !must_stay(&blocks[id], is_literal) =>
            {
                let Block {
                    statements,
                    exit,
                    exit_origin,
                    ..
                } = std::mem::take(&mut blocks[id]);
                blocks[last].statements.extend(statements);
                blocks[last].exit = exit;
                blocks[last].exit_origin = exit_origin;
            }
            _ => kept.push(id),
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
            && !block.has_test_with_effect()
        {
            block.exit = Exit::Jump(then);
        }
    }
}
