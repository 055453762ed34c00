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
//! The loop is taken out as a `piece`, and the small procedures that it calls are written into that by `inline`. From
//! how its `variables` behave, and the `hopes` that they are small, `guess` offers tests. A `trial` keeps those that
//! prove something, and `guard` makes them safe to evaluate.

mod guard;
mod guess;
mod hopes;
mod inline;
mod piece;
mod trial;
mod variables;

use index_vec::{IndexVec, index_vec};

use super::simplify::simplify;
use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::Aliases;
use crate::ir::analysis::budget::Budget;
use crate::ir::analysis::calls::CallGraph;
use crate::ir::analysis::loops::Loops;
use crate::ir::analysis::ranges::{Flow, steps_for};
use crate::ir::expr::{Condition, CopyId, Expr};
use crate::ir::model::{BlockRange, Procedure, Program, Statement};
use crate::lvm::types::ProcedureId;
use crate::machine::Comparison;
use inline::Inliner;
use piece::Piece;
use trial::Trial;
use variables::Variables;

/// Of loops that are not short. One guard before two levels lets the C compiler interleave them.
const LEVELS_WORTH_ONE_GUARD: usize = 2;

/// All the trials in a procedure may take this many of the range analysis's budgets for it.
const BUDGETS_FOR_TRIALS: usize = 16;

/// How often a procedure is called.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Frequency {
    /// Only where a guard has failed.
    Hardly,
    Seldom,
    /// In a loop or a recursion, or by a procedure that is.
    Often,
}

struct Plan {
    piece: Piece,
    guard: Condition,
    /// The checks that the copy loses, each counted by how deep in loops it is.
    gain: usize,
}

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let calls = aliases.calls();
    let mut called = index_vec![Frequency::Hardly; program.procedures.len()];
    called[calls.leader_of(program.main)] = Frequency::Seldom;
    let mut chosen = Vec::new();
    for &id in calls.callees_first().iter().rev() {
        let procedure = &program.procedures[id];
        let own = &mut called[calls.leader_of(id)];
        if calls.is_recursive(program, id) {
            *own = Frequency::Often;
        }
        if *own == Frequency::Hardly {
            continue;
        }
        let plans = plans_for(program, id, *own, analyses);
        count_calls_by(procedure, *own, &plans, calls, &mut called);
        chosen.push((id, plans));
    }
    chosen.retain(|(_, plans)| !plans.is_empty());
    for (id, plans) in chosen {
        analyses.invalidate();
        for (number, plan) in plans.into_iter().enumerate() {
            plan.piece
                .install(&mut program.procedures[id], CopyId(number), plan.guard);
        }
        simplify(&mut program.procedures[id]);
    }
}

fn count_calls_by(
    caller: &Procedure,
    own: Frequency,
    plans: &[Plan],
    calls: &CallGraph,
    called: &mut IndexVec<ProcedureId, Frequency>,
) {
    let levels = Loops::new(&caller.blocks).levels();
    for (id, block) in caller.blocks.with_ids() {
        if plans.iter().any(|plan| plan.piece.original.contains(&id)) {
            continue;
        }
        for call in block.statements.iter().filter_map(Statement::as_call) {
            let callee = &mut called[calls.leader(call.callee)];
            *callee = (*callee).max(if levels[id] > 0 {
                Frequency::Often
            } else {
                own
            });
        }
    }
    for call in plans.iter().flat_map(|plan| plan.piece.code.calls()) {
        called[calls.leader(call.callee)] = Frequency::Often;
    }
}

/// In the order of their loops.
fn plans_for(
    program: &Program,
    id: ProcedureId,
    called: Frequency,
    analyses: &Analyses,
) -> Vec<Plan> {
    let procedure = &program.procedures[id];
    let loops = Loops::new(&procedure.blocks);
    // A procedure that had to be split would lose more than its copies could win.
    let mut room = program
        .thresholds
        .largest_whole
        .saturating_sub(procedure.weight());
    if room < procedure.weight() || loops.all().next().is_none() {
        return Vec::new();
    }
    let Some(flow) = analyses.ranges(program).within(id) else {
        return Vec::new();
    };
    let planner = Planner {
        program,
        id,
        called,
        aliases: analyses.aliases(program),
        flow,
        loops,
        budget: Budget::new(BUDGETS_FOR_TRIALS * steps_for(procedure, program)),
    };
    let mut plans = planner.among(procedure.blocks.all(), 0);
    plans.retain(|plan| {
        let left = room.checked_sub(plan.piece.code.weight());
        room = left.unwrap_or(room);
        left.is_some()
    });
    plans
}

struct Planner<'a> {
    program: &'a Program,
    id: ProcedureId,
    called: Frequency,
    aliases: &'a Aliases,
    flow: Flow<'a>,
    loops: Loops<'a>,
    budget: Budget,
}

impl<'a> Planner<'a> {
    /// The plans for the loops among some blocks, which are themselves inside `depth` loops.
    fn among(&self, blocks: BlockRange<'a>, depth: usize) -> Vec<Plan> {
        let loops = self.loops.outermost_in(blocks);
        loops
            .flat_map(|range| self.best_for(range, depth))
            .collect()
    }

    /// A plan for the whole loop, or else those for the loops inside it.
    fn best_for(&self, range: BlockRange<'a>, depth: usize) -> Vec<Plan> {
        let inner = self.among(range.without_head(), depth + 1);
        let inner_gain = inner.iter().map(|plan| plan.gain).sum();
        match self.whole(range, depth, inner_gain) {
            Some(plan) => vec![plan],
            None => inner,
        }
    }

    /// `None` unless it does better than the plans for the loops inside it.
    fn whole(&self, range: BlockRange<'a>, depth: usize, inner_gain: usize) -> Option<Plan> {
        if self.budget.is_spent() {
            return None;
        }
        let inliner = Inliner {
            program: self.program,
            aliases: self.aliases,
            caller: self.id,
        };
        let piece = Piece::of(&self.program.procedures[self.id], range, &inliner)?;
        let loops = Loops::new(&piece.code.blocks);
        // One pass over an array is too little work to be worth a copy.
        let is_eager = self.program.thresholds.is_eager;
        if !is_eager && self.called < Frequency::Often && depth == 0 && loops.all().count() == 1 {
            return None;
        }
        let is_shallow = loops.long().height() <= LEVELS_WORTH_ONE_GUARD;
        let least_gain = inner_gain + usize::from(!is_shallow);

        let trial = Trial {
            program: self.program,
            piece: &piece,
            variables: Variables::new(&piece, self.aliases.within(self.id)),
            entry: self.flow.on_entering(range.head())?,
            depth,
            budget: &self.budget,
        };
        let needless =
            || Condition::integers(Expr::integer(0), Comparison::Equal, Expr::integer(0));
        let best = trial.best_guard(least_gain);
        let (guard, gain) =
            best.or_else(|| (is_eager && inner_gain == 0).then(|| (needless(), 0)))?;
        Some(Plan { piece, guard, gain })
    }
}
