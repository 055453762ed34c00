//! Moves the start of a counter past a guard, into each version of its loop. Both then read as a whole `for`.
//!
//! ```text
//! b0: i := 0                            b0: if guard goto b3 else b4
//!     if guard goto b1 else b2    =>    b3: i := 0; goto b1
//!                                       b4: i := 0; goto b2
//! ```

use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::induction::CountedLoop;
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::Condition;
use crate::ir::model::{Block, BlockId, Blocks, Exit, Program};
use crate::ir::walk::Walk;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    for id in program.running_ids() {
        let aliases = aliases.within(id);
        let blocks = &mut program.procedures[id].blocks;
        let loops = Loops::new(blocks);
        let guards = blocks
            .ids()
            .filter(|&id| can_move_start(blocks, &loops, aliases, id));
        for guard in Vec::from_iter(guards) {
            let start = Vec::from_iter(blocks[guard].statements.pop());
            for next in blocks[guard].exit.successors() {
                let mut before = Block::new(start.clone(), Exit::Jump(next), start[0].origin);
                before.copy = blocks[next].copy;
                let before = blocks.push(before);
                blocks.move_before(&[before], next);
                blocks[guard].exit.redirect(next, before);
            }
        }
    }
}

/// The guard must not read the counter, by its name or through an address.
fn can_move_start(blocks: &Blocks, loops: &Loops<'_>, aliases: AliasesIn<'_>, id: BlockId) -> bool {
    let block = &blocks[id];
    let (Some((guard @ Condition::Guard(..), _, checked)), Some((counter, _))) = (
        block.exit.as_branch(),
        block
            .statements
            .last()
            .and_then(|last| last.as_assignment()),
    ) else {
        return false;
    };
    let counted = loops.starting_at(checked).and_then(CountedLoop::of);
    counted.is_some_and(|counted| counted.counter() == counter)
        && block
            .exit
            .successors()
            .all(|next| !blocks.is_backward(id, next))
        && counter
            .as_local()
            .is_some_and(|local| aliases.is_private(local))
        && !guard.any_place(|place, _| place == counter)
}
