//! Takes the checks out of small counting loops. One test before the loop shows that they would all pass; if it
//! fails, the loop runs as it was written, so a fault still happens exactly where it did.

mod counting;
mod proof;

use std::ops::Range;

use super::{Block, Callee, Exit, Loops, Operation, Procedure, Program, split};
use crate::lvm::typed::BlockId;
use counting::CountingLoop;
use proof::Proof;

/// In statements and blocks. The checks of a larger loop cost little beside its work.
const LARGEST_LOOP: usize = 60;

pub fn hoist_checks(program: &mut Program) {
    for procedure in program
        .procedures
        .iter_mut()
        .filter(|it| split::has_room_to_double(it))
    {
        let (addressed, loops) = (
            procedure.addressed(),
            Loops::new(&procedure.blocks)
                .innermost()
                .all()
                .collect::<Vec<_>>(),
        );
        for range in loops.into_iter().rev() {
            if !is_worth_copying(&procedure.blocks[range.clone()]) {
                continue;
            }
            let counting =
                CountingLoop::recognise(procedure, range.clone(), &addressed, &program.types);
            if let Some(proof) = counting.and_then(|counting| Proof::find(&counting, program.word))
            {
                add_unchecked_copy(procedure, range, proof);
            }
        }
        if !procedure.blocks.is_empty() {
            super::simplify::simplify(procedure);
        }
    }
}

/// A second copy of a call would keep the C compiler from inlining a procedure that has one caller.
fn is_worth_copying(blocks: &[Block]) -> bool {
    split::weight(blocks) <= LARGEST_LOOP
        && !blocks
            .iter()
            .flat_map(|block| &block.statements)
            .any(|it| matches!(it.operation, Operation::Call(Callee::Procedure(_))))
}

/// Puts the test and the copy just before the loop.
fn add_unchecked_copy(
    procedure: &mut Procedure,
    range: Range<BlockId>,
    Proof {
        condition,
        mut unchecked,
    }: Proof,
) {
    let (head, added) = (range.start, 1 + range.len());
    let outside = |target: BlockId| {
        if target > head {
            target + added
        } else {
            target
        }
    };
    for (id, block) in procedure.blocks.iter_mut().enumerate() {
        block.exit.retarget(|target| {
            if range.contains(&id) && target == head {
                head + added
            } else {
                outside(target)
            }
        });
    }
    for block in &mut unchecked {
        block.exit.retarget(|target| {
            if range.contains(&target) {
                target + 1
            } else {
                outside(target)
            }
        });
    }
    let test = Block::new(
        Vec::new(),
        Exit::Branch(condition, [head + 1, head + added]),
        unchecked[0].exit_origin,
    );
    procedure
        .blocks
        .splice(head..head, std::iter::once(test).chain(unchecked));
}
