//! Undoes loop inversion, by which a compiler tests a loop once on entry and again at its bottom.
//!
//! ```text
//! b0: if i < n goto b1 else b2               b0: goto b3
//! b1: ...                             =>     b3: if i < n goto b1 else b2
//!     if i < n goto b1 else b2               b1: ...; goto b3
//! ```

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};

use super::flags::Constants;
use super::operands::mirror;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::induction::CountedLoop;
use crate::ir::analysis::liveness::{Liveness, Locals};
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::{Condition, Expr, Place, Root};
use crate::ir::model::{Block, BlockId, Blocks, Exit, Procedure, Statement};
use crate::ir::walk::{Access, Walk, WalkMut};
use crate::machine::WordSize;

/// How many statements may be a part of a test.
const LONGEST_TEST: usize = 8;

/// Cross jumping: two blocks that end with the same test come to share it. Tells whether any have.
pub fn merge_tests(procedure: &mut Procedure, aliases: AliasesIn<'_>) -> bool {
    let liveness = Liveness::of_private_scalars(procedure, aliases);
    let blocks = &procedure.blocks;
    let mut by_targets = HashMap::new();
    let mut pairs = Vec::new();
    for (id, block) in blocks.with_ids() {
        let Some((_, then, otherwise)) = block.exit.as_branch() else {
            continue;
        };
        let mut targets = [then, otherwise];
        targets.sort_by_key(|&target| blocks.rank(target));
        let Some(first) = by_targets.remove(&targets) else {
            by_targets.insert(targets, id);
            continue;
        };
        // A test is made of checks, and of values that nothing else needs.
        let is_in_test =
            |statement: &&Statement| match statement.target().and_then(|it| it.as_local()) {
                Some(local) => {
                    !liveness.is_live_at(local, then) && !liveness.is_live_at(local, otherwise)
                }
                None => statement.as_check().is_some(),
            };
        let length = |block: &Block| {
            block
                .statements
                .iter()
                .rev()
                .take(LONGEST_TEST)
                .take_while(is_in_test)
                .count()
        };
        let mut lengths = (0..=length(&blocks[first]).min(length(block))).rev();
        let shared = lengths.find(|&length| end_alike(&blocks[first], block, length));
        pairs.extend(shared.map(|length| (first, id, length)));
    }
    let mut numbers = numbers_of(&procedure.blocks);
    for &(first, second, length) in &pairs {
        let test = split_off_test(&mut procedure.blocks, first, length, &mut numbers);
        let second = &mut procedure.blocks[second];
        second.statements.truncate(second.statements.len() - length);
        second.exit = Exit::Jump(test);
    }
    !pairs.is_empty()
}

/// Whether two exits, and so many statements before each, are the same but for the variables that those set.
fn end_alike(first: &Block, second: &Block, length: usize) -> bool {
    let end_of = |block: &Block| {
        let statements = block.statements[block.statements.len() - length..].to_vec();
        Block::new(statements, block.exit.clone(), block.exit_origin)
    };
    let (first, mut second) = (end_of(first), end_of(second));
    let set = |statement: &Statement| statement.target()?.as_local();
    for (index, own) in first.statements.iter().enumerate() {
        let (Some(wanted), Some(other)) = (set(own), set(&second.statements[index])) else {
            continue;
        };
        // To rename a variable is sound if the new name is free, and no older value of it is read.
        let is_read =
            |place: &Place, access| place.local_root() == Some(other) && access != Access::Write;
        let is_read_earlier = second.statements[..=index]
            .iter()
            .any(|statement| statement.any_place(is_read));
        if wanted != other
            && (is_read_earlier || second.any_place(|place, _| place.local_root() == Some(wanted)))
        {
            return false;
        }
        second.visit_places_mut(|place, _| {
            if place.root == Root::Local(other) {
                place.root = Root::Local(wanted);
            }
        });
    }
    let is_alike = |(one, other): (&Statement, &Statement)| {
        one.kind == other.kind
            && (one.as_assignment().is_some() || one.origin.line == other.origin.line)
    };
    let mut mirrored = second.exit.clone();
    if let Exit::Branch { condition, .. } = &mut mirrored {
        mirror(condition);
    }
    let turned = |(test, then, otherwise): (&Condition, _, _)| {
        Exit::branch(test.clone().negated(), otherwise, then)
    };
    let exits_agree = [&second.exit, &mirrored].into_iter().any(|exit| {
        *exit == first.exit || exit.as_branch().map(turned).as_ref() == Some(&first.exit)
    });
    exits_agree
        && first
            .statements
            .iter()
            .zip(&second.statements)
            .all(is_alike)
}

/// The LVM instructions that the blocks start at.
fn numbers_of(blocks: &Blocks) -> HashSet<u32> {
    blocks.iter().filter_map(|block| block.number).collect()
}

/// Makes a block of another's exit and of so many statements before it.
fn split_off_test(
    blocks: &mut Blocks,
    id: BlockId,
    length: usize,
    numbers: &mut HashSet<u32>,
) -> BlockId {
    let block = &mut blocks[id];
    let statements = block.statements.split_off(block.statements.len() - length);
    let mut test = Block::new(statements, block.exit.clone(), block.exit_origin);
    // The head of a loop may become a handler, which needs an instruction's number to itself.
    test.number = Some(block.exit_origin.number).filter(|&number| numbers.insert(number));
    let test = blocks.push(test);
    blocks[id].exit = Exit::Jump(test);
    test
}

/// Uses the constants that are set just before a loop. If they show that a test at its bottom would hold on entry too,
/// the loop is entered there. A limit that has only been put in a variable is written out. Tells whether it did either.
/// `roots` are the variables that may hold references.
pub fn use_constants(
    procedure: &mut Procedure,
    aliases: AliasesIn<'_>,
    word: WordSize,
    roots: &Locals,
) -> bool {
    let blocks = &procedure.blocks;
    let liveness = LazyCell::new(|| Liveness::new(procedure, aliases, roots.clone()));
    let predecessors = blocks.predecessors();
    let mut turned = Vec::new();
    let mut limits = Vec::new();
    for range in Loops::new(blocks).all() {
        let (head, last) = (range.head(), range.last());
        let [before, _] = predecessors[head][..] else {
            continue;
        };
        if range.contains(before) || blocks[before].exit != Exit::Jump(head) {
            continue;
        }
        let known = Constants::after(&blocks[before], aliases, word);
        let counted = CountedLoop::of(range).filter(|_| last != head);
        if counted.is_none()
            && blocks[last].condition().is_some()
            && known.target(&blocks[last].exit) == Some(head)
            // The new way in passes the body by. A dead reference that the body sets would seem live, and keep its object.
            && liveness.after_exit(last).is_subset(liveness.at_entry(head))
            && liveness.beyond_budget.is_empty()
        {
            turned.push((before, last));
        }
        if let Some(counted) = counted
            && let Some(limit) = known
                .value(counted.limit)
                .filter(|_| !counted.limit.is_constant())
            && blocks[before].exit_origin.line == blocks[head].exit_origin.line
            && range.has_one_entry(&predecessors)
            && counted.is_regular(aliases)
        {
            limits.push((head, limit));
        }
    }
    for &(head, limit) in &limits {
        if let Exit::Branch {
            condition: Condition::Compare { right, .. },
            ..
        } = &mut procedure.blocks[head].exit
        {
            *right = Expr::integer(limit);
        }
    }
    let mut numbers = numbers_of(&procedure.blocks);
    for &(before, last) in &turned {
        let test = split_off_test(&mut procedure.blocks, last, 0, &mut numbers);
        procedure.blocks[before].exit = Exit::Jump(test);
    }
    !turned.is_empty() || !limits.is_empty()
}
