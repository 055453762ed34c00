//! Finds the facts at the start of each block of one procedure.

use std::cell::LazyCell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use super::facts::{Facts, Setting};
use super::interval::Interval;
use super::sum::Atom;
use super::summaries::Subject;
use crate::ir::analysis::budget::Budget;
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::Condition;
use crate::ir::model::{
    Block, BlockId, BlockMap, BlockRange, Blocks, Exit, Position, Procedure, Program, Statement,
};
use crate::ir::walk::{Access, Walk};

/// A block whose facts have changed this often loses them all, which bounds the work.
const MOST_CHANGES: usize = 40;

type AtBlocks<'a> = BlockMap<Option<Facts<'a>>>;

pub struct Flow<'a> {
    at_entry: AtBlocks<'a>,
    /// For the head of a loop, what holds on the ways into it from the blocks before it.
    from_before: AtBlocks<'a>,
    /// What it took to find all this.
    pub steps: usize,
}

/// The budget for one pass over a procedure. Only a short one gets the full rate for all of its weight.
pub fn steps_for(procedure: &Procedure, program: &Program) -> usize {
    const SHORT: usize = 80;
    const SLOWER_BEYOND: usize = 12;
    let weight = procedure.weight();
    program.thresholds.steps_per_weight * weight.min(SHORT + weight / SLOWER_BEYOND)
}

impl<'a> Flow<'a> {
    pub(super) fn new(setting: Setting<'a>) -> Self {
        Self::from_start(facts_at_start(Rc::new(setting)))
    }

    /// The facts in a region of code that is run from where `start` holds. It has the variables that `start` is about,
    /// and perhaps more. All the work, and that of later questions too, is charged to `account`.
    pub fn of_region(
        region: &'a Procedure,
        mut start: Facts<'a>,
        learns_from_checks: bool,
        account: &Rc<Budget>,
    ) -> Self {
        start.setting = Rc::new(Setting {
            procedure: region,
            learns_from_checks,
            budget: Rc::new(Budget::within(
                account,
                steps_for(region, start.setting.program),
            )),
            ..*start.setting
        });
        Self::from_start(start)
    }

    fn from_start(start: Facts<'a>) -> Self {
        let blocks = &start.setting.procedure.blocks;
        // What comes round each loop has been widened on its way. One more pass, without widening, wins back
        // the bounds that the loop's own tests give.
        let mut from_behind = find_what_comes_round(&start, blocks.all());
        let budget = Rc::clone(&start.setting.budget);
        let mut steps = budget.renew();
        let copies = guarded_copies(blocks);
        let mut at_entry: AtBlocks<'a> = blocks.map(None);
        at_entry[blocks.entry()] = Some(start);
        let mut from_before: AtBlocks<'a> = blocks.map(None);
        for id in blocks.ids() {
            // Solved on its own, a copy keeps all that its guard says, whatever the loops around it do.
            if let (Some(&copy), Some(entering)) = (copies.get(&id), &at_entry[id]) {
                from_behind.retain(|&block, _| !copy.contains(block));
                from_behind.extend(find_what_comes_round(entering, copy));
            }
            if let Some(behind) = from_behind.remove(&id) {
                from_before[id] = at_entry[id].clone();
                arrive(&mut at_entry[id], behind, Interval::hull);
            }
            let Some(facts) = at_entry[id].clone() else {
                continue;
            };
            for (next, leaving) in leave(&blocks[id], facts) {
                if !blocks.is_backward(id, next) {
                    arrive(&mut at_entry[next], leaving, Interval::hull);
                }
            }
        }
        // Those who ask about the facts have a budget of their own.
        steps += budget.renew();
        Self {
            at_entry,
            from_before,
            steps,
        }
    }

    /// `None` if no run gets to the block.
    pub fn at_entry(&self, block: BlockId) -> Option<Facts<'a>> {
        self.at_entry[block].clone()
    }

    /// The facts on the ways into a loop from outside, if some run takes one.
    pub fn on_entering(&self, head: BlockId) -> Option<Facts<'a>> {
        self.from_before[head].clone()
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

/// The loops that a guard leads to, by their heads. Each is entered only there, and from a block before it.
fn guarded_copies(blocks: &Blocks) -> HashMap<BlockId, BlockRange<'_>> {
    let loops = LazyCell::new(|| Loops::new(blocks));
    let predecessors = LazyCell::new(|| blocks.predecessors());
    let mut found = HashMap::new();
    for block in blocks.iter() {
        if let Some((Condition::Guard(..), head, _)) = block.exit.as_branch()
            && let Some(copy) = loops.starting_at(head)
            && copy.has_one_entry(&predecessors)
        {
            found.insert(head, copy);
        }
    }
    found
}

/// For the blocks of a range that is entered with the facts `start`, facts that cover every backward jump to them.
fn find_what_comes_round<'a>(
    start: &Facts<'a>,
    range: BlockRange<'a>,
) -> HashMap<BlockId, Facts<'a>> {
    let blocks = &start.setting.procedure.blocks;
    let mut from_behind: HashMap<BlockId, Facts<'a>> = HashMap::new();
    let jumps_back = |id: BlockId| {
        blocks[id]
            .exit
            .successors()
            .any(|next| blocks.is_backward(id, next))
    };
    if !range.ids().any(jumps_back) {
        return from_behind;
    }

    let mut at_entry: AtBlocks<'a> = blocks.map(None);
    let mut changes = blocks.map(0);
    at_entry[range.head()] = Some(start.clone());
    let mut pending = BTreeSet::from([range.start]);
    while let Some(id) = pending.pop_first().and_then(|rank| blocks.at(rank)) {
        if !start.setting.budget.spend(start.cost()) {
            return nothing_at_loop_heads(start, range);
        }
        let Some(facts) = at_entry[id].clone() else {
            continue;
        };
        for (next, leaving) in leave(&blocks[id], facts) {
            if !range.contains(next) {
                continue;
            }
            // Every cycle has a backward jump, so widening there is enough to end the search.
            let mut cover: fn(_, _) -> _ = Interval::hull;
            if blocks.is_backward(id, next) {
                let behind = from_behind.entry(next).or_insert_with(|| leaving.clone());
                behind.join(&leaving, Interval::hull);
                cover = Interval::widen;
            }
            if arrive(&mut at_entry[next], leaving, cover) {
                changes[next] += 1;
                pending.insert(blocks.rank(next));
            }
            if changes[next] > MOST_CHANGES {
                at_entry[next] = Some(Facts::nothing(Rc::clone(&start.setting)));
            }
        }
    }
    from_behind
}

/// What is left when the budget is spent: anything may come round a loop.
fn nothing_at_loop_heads<'a>(
    start: &Facts<'a>,
    range: BlockRange<'a>,
) -> HashMap<BlockId, Facts<'a>> {
    let loops = Loops::new(&start.setting.procedure.blocks);
    let heads = range.ids().filter(|&id| loops.starting_at(id).is_some());
    let nothing = Facts::nothing(Rc::clone(&start.setting));
    heads.map(|head| (head, nothing.clone())).collect()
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
