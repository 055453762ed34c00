//! Tidies control flow: jumps to jumps, dead blocks, straight runs, and short-circuit conditions.

use super::{Block, Condition, Exit, Procedure};
use crate::lvm::typed::BlockId;

/// The most tests joined into one condition.
const LONGEST_CONDITION: usize = 8;

pub fn simplify(procedure: &mut Procedure) {
    skip_empty_blocks(&mut procedure.blocks);
    let mut entries = count_entries(&procedure.blocks);
    let mut kept: Vec<(BlockId, Block)> = Vec::new();
    for (id, block) in std::mem::take(&mut procedure.blocks)
        .into_iter()
        .enumerate()
    {
        if entries[id] == 0 {
            continue;
        }
        kept.push((id, block));
        while let [.., (_, first), (second_id, second)] = &mut kept[..]
            && entries[*second_id] == 1
            && absorb(first, *second_id, second, &mut entries)
        {
            kept.pop();
        }
    }
    let ids: Vec<_> = kept.iter().map(|&(id, _)| id).collect();
    procedure.blocks = kept.into_iter().map(|(_, block)| block).collect();
    for block in &mut procedure.blocks {
        block
            .exit
            .retarget(|target| ids.partition_point(|&id| id < target));
    }
}

fn skip_empty_blocks(blocks: &mut [Block]) {
    let mut destination: Vec<Option<BlockId>> = vec![None; blocks.len()];
    for start in 0..blocks.len() {
        let (mut path, mut current) = (Vec::new(), start);
        let end = loop {
            if let Some(known) = destination[current] {
                break known;
            }
            // Setting this now also ends a cycle of empty blocks.
            destination[current] = Some(current);
            match blocks[current].exit {
                Exit::Jump(next) if blocks[current].statements.is_empty() => {
                    path.push(std::mem::replace(&mut current, next))
                }
                _ => break current,
            }
        };
        path.into_iter()
            .for_each(|block| destination[block] = Some(end));
    }
    for block in blocks {
        block
            .exit
            .retarget(|target| destination[target].unwrap_or(target));
        if let Exit::Branch(_, [then, otherwise]) = block.exit
            && then == otherwise
        {
            block.exit = Exit::Jump(then);
        }
    }
}

/// How many ways lead into each block from code that can run.
fn count_entries(blocks: &[Block]) -> Vec<usize> {
    let (mut entries, mut pending) = (vec![0; blocks.len()], vec![0]);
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
    first: &mut Block,
    second_id: BlockId,
    second: &mut Block,
    entries: &mut [usize],
) -> bool {
    match (&first.exit, &second.exit) {
        (&Exit::Jump(next), _) if next == second_id => {
            first.statements.append(&mut second.statements);
            (first.exit, first.exit_origin) =
                (std::mem::take(&mut second.exit), second.exit_origin);
        }
        (Exit::Branch(outer, outer_targets), Exit::Branch(inner, targets))
            if second.statements.is_empty()
                && outer_targets.contains(&second_id)
                && outer.size() + inner.size() <= LONGEST_CONDITION =>
        {
            let (goes_on, shortcut) = match *outer_targets {
                [then, otherwise] if then == second_id => (outer.clone(), otherwise),
                [then, _] => (outer.clone().negated(), then),
            };
            let condition = match *targets {
                [_, otherwise] if otherwise == shortcut => {
                    Condition::And(Box::new([goes_on, inner.clone()]))
                }
                [then, _] if then == shortcut => {
                    Condition::Or(Box::new([goes_on.negated(), inner.clone()]))
                }
                _ => return false,
            };
            entries[shortcut] -= 1;
            first.exit = Exit::Branch(condition, *targets);
        }
        _ => return false,
    }
    true
}
