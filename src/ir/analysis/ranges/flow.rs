//! Finds the facts at the start of each block of one procedure.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use index_vec::{IndexVec, index_vec};

use super::facts::{Facts, Setting};
use super::interval::Interval;
use super::sum::Atom;
use super::summaries::Subject;
use crate::ir::model::{Block, Exit, Position, Statement};
use crate::ir::walk::{Access, Walk};
use crate::lvm::typed::BlockId;

/// A block whose facts have changed this often loses them all, which bounds the work.
const MOST_CHANGES: usize = 40;

type AtBlocks<'a> = IndexVec<BlockId, Option<Facts<'a>>>;

pub struct Flow<'a> {
    at_entry: AtBlocks<'a>,
}

impl<'a> Flow<'a> {
    pub(super) fn new(setting: Setting<'a>) -> Self {
        let blocks = &setting.procedure.blocks;
        let start = facts_at_start(Rc::new(setting));
        // What comes round each loop has been widened on its way. One more pass, without widening, wins back
        // the bounds that the loop's own tests give.
        let from_behind = find_what_comes_round(&start);
        let mut at_entry: AtBlocks<'a> = index_vec![None; blocks.len()];
        at_entry[BlockId::ENTRY] = Some(start);
        for (id, behind) in from_behind.into_iter_enumerated() {
            if let Some(behind) = behind {
                arrive(&mut at_entry[id], behind, Interval::hull);
            }
            let Some(facts) = at_entry[id].clone() else {
                continue;
            };
            for (next, leaving) in leave(&blocks[id], facts) {
                if next > id {
                    arrive(&mut at_entry[next], leaving, Interval::hull);
                }
            }
        }
        Self { at_entry }
    }

    /// `None` if no run gets to the block.
    pub fn at_entry(&self, block: BlockId) -> Option<Facts<'a>> {
        self.at_entry[block].clone()
    }

    /// Shows each statement of the blocks that some run gets to, with the facts just before it.
    pub fn visit(
        &self,
        blocks: impl Iterator<Item = BlockId>,
        mut visit: impl FnMut(Position, &'a Statement, &Facts<'a>),
    ) {
        for block in blocks {
            let Some(mut facts) = self.at_entry(block) else {
                continue;
            };
            let statements = &facts.setting.procedure.blocks[block].statements;
            for (index, statement) in statements.iter().enumerate() {
                visit(Position { block, index }, statement, &facts);
                facts.step(statement);
            }
        }
    }
}

/// A formal is within its summary. A local is zero, which is worth knowing only if it is read before it is set.
fn facts_at_start(setting: Rc<Setting<'_>>) -> Facts<'_> {
    let procedure = setting.procedure;
    let mut facts = Facts::nothing(Rc::clone(&setting));
    let mut seen = HashSet::new();
    procedure.visit_places(|place, access| {
        let Some(local) = place.as_local() else {
            return;
        };
        if !seen.insert(local) || !setting.is_counted(place.ty) {
            return;
        }
        if procedure.is_formal(local) {
            facts.bound_atom(
                Atom::Local(local),
                setting.summary(Subject::Formal(setting.leader, local)),
            );
        } else if access != Access::Write {
            facts.bound_atom(Atom::Local(local), Interval::ZERO);
        }
    });
    facts
}

/// For each block, facts that cover every way into it by a backward jump.
fn find_what_comes_round<'a>(start: &Facts<'a>) -> AtBlocks<'a> {
    let blocks = &start.setting.procedure.blocks;
    let mut from_behind: AtBlocks<'a> = index_vec![None; blocks.len()];
    let jumps_back =
        |(id, block): (BlockId, &Block)| block.exit.successors().any(|next| next <= id);
    if !blocks.iter_enumerated().any(jumps_back) {
        return from_behind;
    }

    let mut at_entry: AtBlocks<'a> = index_vec![None; blocks.len()];
    let mut changes: IndexVec<BlockId, usize> = index_vec![0; blocks.len()];
    at_entry[BlockId::ENTRY] = Some(start.clone());
    let mut pending = BTreeSet::from([BlockId::ENTRY]);
    while let Some(id) = pending.pop_first() {
        let Some(facts) = at_entry[id].clone() else {
            continue;
        };
        for (next, leaving) in leave(&blocks[id], facts) {
            // Every cycle has a backward jump, so widening there is enough to end the search.
            let mut cover: fn(_, _) -> _ = Interval::hull;
            if next <= id {
                arrive(&mut from_behind[next], leaving.clone(), Interval::hull);
                cover = Interval::widen;
            }
            if arrive(&mut at_entry[next], leaving, cover) {
                changes[next] += 1;
                pending.insert(next);
            }
            if changes[next] > MOST_CHANGES {
                at_entry[next] = Some(Facts::nothing(Rc::clone(&start.setting)));
            }
        }
    }
    from_behind
}

/// Joins one more way into a block, and tells whether that changed its facts.
fn arrive<'a>(
    known: &mut Option<Facts<'a>>,
    arriving: Facts<'a>,
    cover: fn(Interval, Interval) -> Interval,
) -> bool {
    match known {
        Some(known) => known.join(&arriving, cover),
        None => {
            *known = Some(arriving);
            true
        }
    }
}

/// Runs a block, and gives the facts on each way out of it that can be taken.
fn leave<'a>(block: &'a Block, mut facts: Facts<'a>) -> Vec<(BlockId, Facts<'a>)> {
    for statement in &block.statements {
        facts.step(statement);
    }
    let mut ways = Vec::new();
    if let Some((condition, then, otherwise)) = block.exit.as_branch() {
        let mut if_true = facts.clone();
        if_true.assume(condition, true);
        facts.assume(condition, false);
        ways.extend([(then, if_true), (otherwise, facts)]);
    } else if let Exit::Jump(target) = block.exit {
        ways.push((target, facts));
    }
    ways.retain(|(_, facts)| facts.is_possible());
    ways
}
