//! A loop that has been taken out of its procedure to be tried, and may be put back as a copy.

use std::collections::BTreeMap;

use super::inline::Inliner;
use crate::ir::analysis::liveness::Locals;
use crate::ir::analysis::loops::BlockRange;
use crate::ir::expr::{Condition, Root};
use crate::ir::model::{Block, Blocks, Exit, Procedure, Statement};
use crate::ir::walk::{Walk, WalkMut};
use crate::lvm::typed::{BlockId, LocalId};

/// By weight, without checks. A larger loop would add too much C.
const LARGEST: usize = 64;
/// Where the loop starts in a piece.
pub const HEAD: BlockId = BlockId::from_raw_unchecked(1);

pub struct Piece {
    /// Where the loop is in its procedure.
    pub range: BlockRange,
    /// Its blocks are an empty one, those of the loop, and one for each exit. Its variables are those of the procedure,
    /// and then those that inlining has added.
    pub code: Procedure,
    pub own_variables: usize,
    /// The blocks of the procedure that the loop leaves for.
    exits: Vec<BlockId>,
}

impl Piece {
    /// `None` if the loop is not worth copying.
    pub fn of(procedure: &Procedure, range: BlockRange, inliner: &Inliner<'_>) -> Option<Self> {
        let blocks = &procedure.blocks[range.start..range.end];
        if !is_worth_copying(blocks.iter()) || !range.has_one_entry(&procedure.blocks) {
            return None;
        }
        let exits = range.exits(&procedure.blocks);
        let origin = procedure.blocks[range.start].exit_origin;
        let mut code = Procedure {
            variables: procedure.variables.clone(),
            blocks: Blocks::from_iter([Block::new(Vec::new(), Exit::Jump(HEAD), origin)]),
            ..Procedure::default()
        };
        for mut block in blocks.iter().cloned() {
            // Each instruction will have two places, so a dispatch can only lead to the guard.
            block.number = None;
            block
                .exit
                .retarget(|target| match exits.binary_search(&target) {
                    Ok(exit) => HEAD + range.count() + exit,
                    Err(_) => HEAD + (target.index() - range.start.index()),
                });
            code.blocks.push(block);
        }
        code.blocks.extend(exits.iter().map(|_| Block::default()));
        while let Some((position, callee)) = inliner.next_call(&code) {
            // A second call would keep the C compiler from inlining a procedure that has only one.
            inliner.can_inline(callee).then_some(())?;
            inliner.inline(&mut code, position, callee);
            is_worth_copying(code.blocks.iter()).then_some(())?;
        }
        Some(Self {
            range,
            code,
            own_variables: procedure.variables.len(),
            exits,
        })
    }

    /// Follows the blocks that have moved because `count` others were put in at `at`.
    pub fn move_exits(&mut self, at: BlockId, count: usize) {
        for exit in self.exits.iter_mut().filter(|exit| **exit > at) {
            *exit += count;
        }
    }

    /// Puts the guard and the copy just before the loop.
    pub fn install(mut self, procedure: &mut Procedure, guard: Condition) {
        self.move_new_variables_to(procedure);
        let head = self.range.start;
        let mut added = self.code.blocks;
        let first_exit = added.next_idx() - self.exits.len();
        added.truncate(first_exit.index());
        let count = added.len();
        let moved = |target: BlockId| {
            if target > head {
                target + count
            } else {
                target
            }
        };
        for block in &mut added {
            block.exit.retarget(
                |target| match target.index().checked_sub(first_exit.index()) {
                    Some(exit) => moved(self.exits[exit]),
                    None => head + target,
                },
            );
        }
        let first = &mut added[BlockId::ENTRY];
        first.number = procedure.blocks[head].number;
        first.exit = Exit::branch(Condition::Guard(Box::new(guard)), head + HEAD, head + count);

        for (id, block) in procedure.blocks.iter_mut_enumerated() {
            let is_in_loop = self.range.contains(id);
            block.number.take_if(|_| is_in_loop);
            // A jump to the head from outside now leads to the guard, and one from inside must pass it by.
            block
                .exit
                .retarget(|target| match target == head && is_in_loop {
                    true => head + count,
                    false => moved(target),
                });
        }
        procedure.blocks.splice(head..head, added);
    }

    /// The copy also gets temporaries of its own, since later passes count the uses of each.
    fn move_new_variables_to(&mut self, procedure: &mut Procedure) {
        let variables = std::mem::take(&mut self.code.variables);
        let mut used_outside = Locals::new();
        for (id, block) in procedure.blocks.iter_enumerated() {
            if !self.range.contains(id) {
                block.visit_locals(|local| _ = used_outside.insert(local));
            }
        }
        let is_new = |local: LocalId| {
            local >= self.own_variables
                || (variables[local].is_temporary() && !used_outside.contains(&local))
        };
        let mut moved = BTreeMap::new();
        self.code.visit_places_mut(|place, _| {
            if let Root::Local(local) | Root::Target(local) = &mut place.root
                && is_new(*local)
            {
                let add = || procedure.variables.push(variables[*local].clone());
                *local = *moved.entry(*local).or_insert_with(add);
            }
        });
    }
}

/// Beside input, output or allocation, a check costs nothing.
fn is_worth_copying<'a>(blocks: impl Iterator<Item = &'a Block>) -> bool {
    let is_slow = |statement: &Statement| statement.is_input_or_output() || statement.uses_heap();
    let mut weight = 0;
    for block in blocks {
        let checks = block.statements.iter().filter_map(Statement::as_check);
        weight += block.weight() - checks.count();
        if weight > LARGEST || block.statements.iter().any(is_slow) {
            return false;
        }
    }
    true
}
