//! Joins tests that share a way out into one condition, as AND and OR were in the source.
//!
//! The same tests are made, in the same order.
//!
//! ```text
//! b0: if i < n goto b1 else b3
//! b1: if i != k goto b2 else b3      =>     b0: if i < n and i != k goto b1 else b2
//! ```

use crate::ir::model::{Block, BlockId, Blocks, Exit};

/// The most tests joined into one condition.
const LONGEST_CONDITION: usize = 8;

pub fn join_tests(blocks: &mut Blocks) {
    let mut entries = blocks.count_entries();
    let mut kept = Vec::new();
    for id in blocks.id_list() {
        kept.push(id);
        while let [.., first, second] = kept[..]
            && entries[second] == 1
            && let Some((joined, shortcut)) =
                joined_branch(&blocks[first].exit, second, &blocks[second])
        {
            entries[shortcut] -= 1;
            let last_number = blocks[second].exit_origin.last_number;
            let first = &mut blocks[first];
            first.exit = joined;
            first.exit_origin.last_number = first.exit_origin.last_number.max(last_number);
            kept.pop();
        }
    }
    blocks.arrange(kept);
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
