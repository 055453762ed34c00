//! A loop that has been taken out of its procedure to be tried, and may be put back as a copy.

use std::collections::{BTreeMap, HashMap};

use crate::ir::analysis::liveness::Locals;
use crate::ir::expr::{Condition, CopyId, Root};
use crate::ir::model::{Block, BlockId, BlockRange, Exit, Procedure, Statement};
use crate::ir::optimise::inliner::Inliner;
use crate::ir::walk::{Walk, WalkMut};
use crate::lvm::typed::LocalId;

/// The most statements and blocks in a loop that is copied, not counting checks. A larger one would add too much C.
const LARGEST: usize = 64;

pub struct Region {
    /// The loop's blocks in its procedure. The first is its head.
    pub original: Vec<BlockId>,
    /// Its blocks are an empty one, those of the loop, and one for each exit. Its variables are those of the procedure,
    /// and then those that inlining has added.
    pub code: Procedure,
    /// Where the loop starts in `code`.
    pub head: BlockId,
    pub own_variables: usize,
    /// For each block of `code` that stands for an exit, the block of the procedure that the loop leaves for.
    exits: HashMap<BlockId, BlockId>,
}

impl Region {
    /// The loop must have one entry. `None` if it is not worth copying.
    pub fn of(procedure: &Procedure, range: BlockRange<'_>, inliner: &Inliner<'_>) -> Option<Self> {
        if !is_worth_copying(range.iter()) {
            return None;
        }
        let mut code = Procedure {
            variables: procedure.variables.clone(),
            ..Procedure::default()
        };
        let blocks = &mut code.blocks;
        let entry = blocks.push(Block::default());
        let with_stand_in = |exit| (exit, blocks.push(Block::default()));
        let stand_ins = HashMap::<_, _>::from_iter(range.exits().into_iter().map(with_stand_in));
        let copies = blocks.push_copies(range.cloned(), |exit| stand_ins[&exit]);
        blocks.move_after(&copies, entry);
        let head = copies[0];
        blocks[entry] = Block::new(Vec::new(), Exit::Jump(head), blocks[head].exit_origin);

        while let Some((position, callee)) = inliner.next_call(&code) {
            // A second call would keep the C compiler from inlining a procedure that has only one.
            inliner.can_inline(callee).then_some(())?;
            inliner.inline(&mut code, position, callee);
            is_worth_copying(code.blocks.iter()).then_some(())?;
        }
        Some(Self {
            original: range.ids().collect(),
            code,
            head,
            own_variables: procedure.variables.len(),
            exits: stand_ins
                .into_iter()
                .map(|(exit, own)| (own, exit))
                .collect(),
        })
    }

    /// Puts the copy just before the loop. The loop's head becomes the guard, so every way in leads there, even one from
    /// a region that is still to be installed.
    pub fn install(mut self, procedure: &mut Procedure, copy: CopyId, test: Condition) {
        self.move_new_variables_to(procedure);
        let blocks = &mut procedure.blocks;
        let guard = self.original[0];
        let head = blocks.push(blocks[guard].clone());
        for &id in [head].iter().chain(&self.original[1..]) {
            // Each instruction now has two places, so a dispatch can only lead to the guard.
            blocks[id].number = None;
            blocks[id].exit.redirect(guard, head);
        }

        let mut body = self.code.blocks.all().without_head().cloned();
        body.retain(|(id, _)| !self.exits.contains_key(id));
        let mut added = blocks.push_copies(body, |exit| self.exits[&exit]);
        for &id in &added {
            blocks[id].number = None;
            blocks[id].copy = Some(copy);
        }
        blocks[guard].statements.clear();
        blocks[guard].exit = Exit::branch(Condition::Guard(copy, Box::new(test)), added[0], head);
        added.push(head);
        blocks.move_after(&added, guard);
    }

    /// The copy also gets temporaries of its own, since later passes count the uses of each.
    fn move_new_variables_to(&mut self, procedure: &mut Procedure) {
        let variables = std::mem::take(&mut self.code.variables);
        let mut used_outside = Locals::new();
        for (id, block) in procedure.blocks.with_ids() {
            if !self.original.contains(&id) {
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
