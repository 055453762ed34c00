//! Loop versioning: copies a small, hot counting loop behind a guard that shows its checks to be needless.
//!
//! If the guard fails, the loop runs as it was written, so a fault still comes exactly where it did. Both copies
//! keep their checks here. The guard is only a guess: `prune` removes what the range analysis then proves, and a
//! copy is made only if that is something. So all that this pass must get right is that the guard cannot fault.
//!
//! ```text
//!                                        b0: if guard(n <= 9) goto b1 else b3
//! b0: if i <= n goto b1 else b2    =>    b1: if i <= n goto b2 else b5          the copy
//! b1: check i in 0..9 ...                b3: if i <= n goto b4 else b5          the loop as it was
//! ```

mod closing;
mod counting;
mod guard;
mod nests;

use index_vec::{IndexVec, index_vec};

use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::calls::CallGraph;
use crate::ir::analysis::loops::{BlockRange, Loops};
use crate::ir::analysis::ranges::{Flow, Ranges};
use crate::ir::expr::{Check, Condition};
use crate::ir::lower::split::has_room_to_double;
use crate::ir::model::{Block, Callee, Exit, Position, Procedure, Program, Statement};
use crate::lvm::typed::BlockId;
use crate::lvm::types::ProcedureId;
use crate::machine::WordSize;
use counting::{Body, CountingLoop};

/// By weight, without checks. The checks of a larger loop cost little beside its work.
const LARGEST_LOOP: usize = 40;
/// A guard runs each time that its loop starts.
const MOST_TESTS: usize = 32;

struct Plan {
    range: BlockRange,
    guard: Condition,
    /// The most checks that the copy may keep, and still be worth having.
    most_kept: usize,
    /// How many checks the copy has been found to lose.
    gain: usize,
}

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let ranges = Ranges::new(program, aliases);
    let is_repeated = repeated_groups(program, aliases.calls());
    let mut improved = Vec::new();
    for (id, procedure) in program.running() {
        let is_repeated = is_repeated[aliases.calls().leader_of(id)];
        let planner = Planner {
            id,
            procedure,
            word: program.word,
            ranges: &ranges,
            aliases: aliases.within(id),
        };
        let plans = planner.plans(is_repeated);
        if !plans.is_empty() {
            improved.push((id, with_copies(procedure, &plans)));
        }
    }
    for (id, procedure) in improved {
        program.procedures[id] = procedure;
    }
}

struct Planner<'a> {
    id: ProcedureId,
    procedure: &'a Procedure,
    word: WordSize,
    ranges: &'a Ranges<'a>,
    aliases: AliasesIn<'a>,
}

impl<'a> Planner<'a> {
    /// In the order of their loops. `is_repeated` says whether the procedure may be called again and again.
    fn plans(&self, is_repeated: bool) -> Vec<Plan> {
        let procedure = self.procedure;
        if !has_room_to_double(procedure) {
            return Vec::new();
        }
        let loops = Loops::new(&procedure.blocks);
        let depths = loops.depths();
        let innermost = loops.innermost();
        // One pass over an array is too little work to be worth a copy.
        let is_hot = |range: &BlockRange| is_repeated || depths[range.start] > 0;
        let candidates = loops
            .all()
            .filter(|range| is_hot(range) && is_worth_copying(procedure, *range));
        let (inner, outer): (Vec<_>, Vec<_>) =
            candidates.partition(|range| innermost.starting_at(range.start).is_some());
        if inner.is_empty() {
            return Vec::new();
        }
        let Some(flow) = self.ranges.within(self.id) else {
            return Vec::new();
        };
        let guesses = inner
            .into_iter()
            .filter_map(|range| self.guess(range, &flow, &[]));
        let mut plans = self.those_that_pay(guesses.collect());

        // One guard before two levels of loops is better still, since the C compiler can then interleave them.
        let mut nests = Vec::new();
        for range in outer {
            let is_two_deep = range.iter().all(|block| {
                depths[block] < depths[range.start] + 2 || loops.starting_at(block).is_none()
            });
            let inside: Vec<_> = plans
                .iter()
                .filter(|plan| range.contains(plan.range.start))
                .collect();
            if is_two_deep && !inside.is_empty() {
                nests.extend(self.guess(range, &flow, &inside));
            }
        }
        for nest in self.those_that_pay(nests) {
            plans.retain(|plan| !nest.range.contains(plan.range.start));
            plans.push(nest);
        }
        plans.sort_by_key(|plan| plan.range.start);
        plans
    }

    /// `inside` are the plans for the loops within this one.
    fn guess(&self, range: BlockRange, flow: &Flow<'a>, inside: &[&Plan]) -> Option<Plan> {
        let body = Body::new(self.procedure, range, self.aliases);
        let checks = unproven_checks(range, flow);
        let countings = CountingLoop::recognise(body);
        let mut guards: Vec<_> = countings
            .iter()
            .filter_map(|counting| guard::guess(counting, &checks, self.word))
            .collect();
        guards.extend(closing::guess(body, &checks));
        guards.extend(
            inside
                .iter()
                .flat_map(|plan| nests::moved_out(&plan.guard, body)),
        );

        let mut tests = Vec::new();
        for test in guards.iter().flat_map(Condition::conjuncts) {
            if !tests.contains(test) {
                tests.push(test.clone());
            }
        }
        if tests.len() > MOST_TESTS {
            return None;
        }
        let least_gain = inside.iter().map(|plan| plan.gain).sum::<usize>().max(1);
        Some(Plan {
            range,
            guard: tests.into_iter().reduce(Condition::and)?,
            most_kept: checks.len().checked_sub(least_gain)?,
            gain: least_gain,
        })
    }

    /// Tries them all at once.
    fn those_that_pay(&self, mut plans: Vec<Plan>) -> Vec<Plan> {
        if plans.is_empty() {
            return plans;
        }
        let trial = with_copies(self.procedure, &plans);
        let Some(flow) = self.ranges.within_variant(self.id, &trial) else {
            return Vec::new();
        };
        let mut added = 0;
        plans.retain_mut(|plan| {
            let copy = BlockRange::new(plan.range.start + added + 1, plan.range.end + added + 1);
            added += 1 + plan.range.count();
            let kept = unproven_checks(copy, &flow).len();
            plan.gain += plan.most_kept.saturating_sub(kept);
            flow.at_entry(copy.start).is_some() && kept <= plan.most_kept
        });
        plans
    }
}

/// For each call target, whether it is called in a loop or a recursion, or by a procedure that is.
fn repeated_groups(program: &Program, calls: &CallGraph) -> IndexVec<ProcedureId, bool> {
    let mut is_repeated: IndexVec<ProcedureId, bool> = index_vec![false; program.procedures.len()];
    for &id in calls.callees_first().iter().rev() {
        let procedure = &program.procedures[id];
        let loops = Loops::new(&procedure.blocks);
        let depths = loops.depths();
        let recurses = procedure
            .calls()
            .any(|call| calls.may_recurse(id, call.callee));
        is_repeated[calls.leader_of(id)] |= recurses;
        for (block_id, block) in procedure.blocks.iter_enumerated() {
            let is_in_loop = depths[block_id] > 0 || loops.starting_at(block_id).is_some();
            for call in block.statements.iter().filter_map(Statement::as_call) {
                is_repeated[calls.leader(call.callee)] |=
                    is_in_loop || is_repeated[calls.leader_of(id)];
            }
        }
    }
    is_repeated
}

/// Beside input, output or allocation, a check costs nothing. And a second copy of a call would keep the C compiler
/// from inlining a procedure that has one caller.
fn is_worth_copying(procedure: &Procedure, range: BlockRange) -> bool {
    let statements = || {
        range
            .iter()
            .flat_map(|block| &procedure.blocks[block].statements)
    };
    let work = statements()
        .filter(|statement| statement.as_check().is_none())
        .count();
    let mut calls = statements().filter_map(Statement::as_call);
    range.count() + work <= LARGEST_LOOP
        && !statements().any(|statement| statement.is_input_or_output() || statement.uses_heap())
        && !calls.any(|call| matches!(call.callee, Callee::Procedure(_)))
}

/// The checks in a loop that the range analysis cannot show to pass.
fn unproven_checks<'a>(range: BlockRange, flow: &Flow<'a>) -> Vec<(Position, &'a Check)> {
    let mut checks = Vec::new();
    flow.visit(range.iter(), |position, statement, facts| {
        if let Some(check) = statement.as_check()
            && facts.is_possible()
            && !facts.passes(check)
        {
            checks.push((position, check));
        }
    });
    checks
}

fn with_copies(procedure: &Procedure, plans: &[Plan]) -> Procedure {
    let mut procedure = procedure.clone();
    // The last goes first, so that the others stay where their plans say.
    for plan in plans.iter().rev() {
        add_copy(&mut procedure, plan);
    }
    procedure
}

/// Puts the guard and the copy just before the loop.
fn add_copy(
    procedure: &mut Procedure,
    &Plan {
        range, ref guard, ..
    }: &Plan,
) {
    let head = range.start;
    let added = 1 + range.count();
    let moved = |target: BlockId| {
        if target > head {
            target + added
        } else {
            target
        }
    };

    let condition = Condition::Guard(Box::new(guard.clone()));
    let test = Exit::branch(condition, head + 1, head + added);
    let mut inserted = vec![Block {
        number: procedure.blocks[head].number,
        ..Block::new(Vec::new(), test, procedure.blocks[head].exit_origin)
    }];
    for block in range.iter() {
        // Each instruction now has two places, so a dispatch can only lead to the guard.
        procedure.blocks[block].number = None;
        let mut copy = procedure.blocks[block].clone();
        copy.exit.retarget(|target| {
            if range.contains(target) {
                target + 1
            } else {
                moved(target)
            }
        });
        inserted.push(copy);
    }
    for (id, block) in procedure.blocks.iter_mut_enumerated() {
        // A jump to the head from outside now leads to the guard, and one from inside must pass it by.
        block.exit.retarget(|target| {
            if target == head && range.contains(id) {
                head + added
            } else {
                moved(target)
            }
        });
    }
    procedure
        .blocks
        .raw
        .splice(head.index()..head.index(), inserted);
}
