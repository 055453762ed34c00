//! Loop versioning: copies a hot loop, or a nest of them, behind a guard that shows its checks to be needless.
//!
//! If the guard fails, the loop runs as it was written, so a fault still comes exactly where it did. Both copies
//! keep their checks here. The guard is only a guess: `prune` removes what the range analysis then proves, and a
//! copy is made only if that is something. So all that this pass must get right is that the copy does what the loop
//! does, and that the guard cannot fault.
//!
//! ```text
//!                                        b0: if guard(n <= 9) goto b1 else b3
//! b0: if i <= n goto b1 else b2    =>    b1: if i <= n goto b2 else b5          the copy
//! b1: check i in 0..9 ...                b3: if i <= n goto b4 else b5          the loop as it was
//! ```
//!
//! The loop is taken out as a `region`, and the small procedures that it calls are written into that by the `inliner`. From
//! how its `variables` behave, and the `assumptions` that they are small, `guess` offers tests. A `trial` keeps those that
//! prove something, and `guard` makes them safe to evaluate.

mod assumptions;
mod guard;
mod guess;
mod region;
mod trial;
mod variables;

use std::collections::HashSet;
use std::rc::Rc;

use super::inliner::Inliner;
use super::simplify::simplify;
use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::Aliases;
use crate::ir::analysis::budget::Budget;
use crate::ir::analysis::heat::{Heat, rounds_around};
use crate::ir::analysis::loops::Loops;
use crate::ir::analysis::ranges::{Flow, steps_for};
use crate::ir::expr::{Condition, CopyId, Expr};
use crate::ir::model::{BlockId, BlockMap, BlockRange, Position, Procedure, Program};
use crate::lvm::types::ProcedureId;
use crate::machine::Comparison;
use region::Region;
use trial::Trial;
use variables::Variables;

/// How many levels of long loops may share a guard at no gain in checks. One guard before two levels lets the C compiler interleave them.
const LEVELS_WORTH_ONE_GUARD: usize = 2;

/// All the trials in a procedure may take this many of the range analysis's budgets for it.
const BUDGETS_FOR_TRIALS: usize = 16;
/// All those in a program may take the steps for this much weight, and for a quarter of the program's own.
const WEIGHT_FOR_ALL_TRIALS: usize = 10_000;

struct Plan {
    region: Region,
    guard: Condition,
    /// The checks that the copy loses, each counted by how often it runs.
    gain: u64,
}

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let calls = analyses.aliases(program).calls();
    let heat = Heat::new(program, calls);
    // A procedure that is inlined wherever it is called runs only where a guard has failed, and needs no copies.
    let mut still_called = HashSet::from([calls.leader_of(program.main)]);
    let mut chosen = Vec::new();
    let weight: usize = program.procedures.iter().map(Procedure::weight).sum();
    let steps = (WEIGHT_FOR_ALL_TRIALS + weight / 4) * program.thresholds.steps_per_weight;
    let budget = Rc::new(Budget::new(steps));
    for &id in calls.callees_first().iter().rev() {
        if !still_called.contains(&calls.leader_of(id)) && !calls.is_recursive(program, id) {
            continue;
        }
        let plans = plans_for(program, id, &heat, analyses, &budget);
        let is_copied = |at: &Position| {
            plans
                .iter()
                .any(|plan| plan.region.original.contains(&at.block))
        };
        let outside = program.procedures[id]
            .positioned()
            .filter(|(at, _)| !is_copied(at));
        let inside = plans.iter().flat_map(|plan| plan.region.code.positioned());
        let made = outside
            .chain(inside)
            .filter_map(|(_, statement)| statement.as_call());
        still_called.extend(made.map(|call| calls.leader(call.callee)));
        chosen.extend((!plans.is_empty()).then_some((id, plans)));
    }
    for (id, plans) in chosen {
        analyses.invalidate();
        for (number, plan) in plans.into_iter().enumerate() {
            plan.region
                .install(&mut program.procedures[id], CopyId(number), plan.guard);
        }
        simplify(&mut program.procedures[id]);
    }
}

/// In the order of their loops.
fn plans_for(
    program: &Program,
    id: ProcedureId,
    heat: &Heat,
    analyses: &Analyses,
    for_all: &Rc<Budget>,
) -> Vec<Plan> {
    let procedure = &program.procedures[id];
    let loops = Loops::new(&procedure.blocks);
    // A procedure that had to be split would lose more than its copies could win.
    let mut room = program
        .thresholds
        .largest_whole
        .saturating_sub(procedure.weight());
    if room < procedure.weight() || loops.all().next().is_none() || for_all.is_spent() {
        return Vec::new();
    }
    let Some(flow) = analyses.ranges(program).within(id) else {
        return Vec::new();
    };
    let planner = Planner {
        program,
        id,
        heat,
        rounds: rounds_around(&procedure.blocks),
        predecessors: procedure.blocks.predecessors(),
        aliases: analyses.aliases(program),
        flow,
        loops,
        budget: Rc::new(Budget::within(
            for_all,
            BUDGETS_FOR_TRIALS * steps_for(procedure, program),
        )),
    };
    let mut plans = planner.among(procedure.blocks.all(), 1);
    plans.retain(|plan| {
        let left = room.checked_sub(plan.region.code.weight());
        room = left.unwrap_or(room);
        left.is_some()
    });
    plans
}

struct Planner<'a> {
    program: &'a Program,
    id: ProcedureId,
    heat: &'a Heat,
    rounds: BlockMap<u64>,
    predecessors: BlockMap<Vec<BlockId>>,
    aliases: &'a Aliases,
    flow: Flow<'a>,
    loops: Loops<'a>,
    budget: Rc<Budget>,
}

impl<'a> Planner<'a> {
    /// The plans for the loops among some blocks, which run `entries` times in a call.
    fn among(&self, blocks: BlockRange<'a>, entries: u64) -> Vec<Plan> {
        let loops = self.loops.outermost_in(blocks);
        loops
            .flat_map(|range| self.best_for(range, entries))
            .collect()
    }

    /// A plan for the whole loop, or else those for the loops inside it.
    fn best_for(&self, range: BlockRange<'a>, entries: u64) -> Vec<Plan> {
        let inner = self.among(range.without_head(), self.rounds[range.head()]);
        let inner_gain = inner
            .iter()
            .fold(0, |sum, plan| plan.gain.saturating_add(sum));
        match self.whole(range, entries, inner_gain) {
            Some(plan) => vec![plan],
            None => inner,
        }
    }

    /// `None` unless it does better than the plans for the loops inside it.
    fn whole(&self, range: BlockRange<'a>, entries: u64, inner_gain: u64) -> Option<Plan> {
        let is_eager = self.program.thresholds.is_eager;
        let is_hot = is_eager || range.ids().any(|block| self.heat.is_hot(self.id, block));
        if !is_hot || self.budget.is_spent() {
            return None;
        }
        let inliner = Inliner {
            program: self.program,
            aliases: self.aliases,
            caller: self.id,
        };
        if !range.has_one_entry(&self.predecessors) {
            return None;
        }
        let region = Region::of(&self.program.procedures[self.id], range, &inliner)?;
        let loops = Loops::new(&region.code.blocks);
        let is_shallow = loops.long().height() <= LEVELS_WORTH_ONE_GUARD;
        let least_gain = inner_gain.saturating_add(u64::from(!is_shallow));

        let trial = Trial {
            program: self.program,
            region: &region,
            variables: Variables::new(&region, self.aliases.within(self.id)),
            entry: self.flow.on_entering(range.head())?,
            entries,
            budget: &self.budget,
        };
        let needless =
            || Condition::integers(Expr::integer(0), Comparison::Equal, Expr::integer(0));
        let best = trial.best_guard(least_gain);
        let (guard, gain) =
            best.or_else(|| (is_eager && inner_gain == 0).then(|| (needless(), 0)))?;
        Some(Plan {
            region,
            guard,
            gain,
        })
    }
}
