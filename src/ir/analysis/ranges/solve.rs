//! Works out the summaries. They start as small as they can be, and grow until they cover all that any procedure
//! puts in them when it relies on them.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use index_vec::{IndexVec, index_vec};

use super::agenda::Agenda;
use super::facts::{Facts, Setting};
use super::flow::{Flow, steps_for};
use super::interval::Interval;
use super::sum::Atom;
use super::summaries::{Subject, Summaries};
use crate::ir::analysis::aliases::{Aliases, Cell};
use crate::ir::analysis::budget::Budget;
use crate::ir::expr::Condition;
use crate::ir::model::{Exit, Program, Statement};
use crate::ir::walk::Walk;
use crate::lvm::types::ProcedureId;

/// Once all the visits to a procedure have taken this many of its budgets, it stops relying on summaries, and so need
/// not be looked at again.
const BUDGETS_FOR_VISITS: usize = 5;
const MOST_VISITS: usize = 48;
const MOST_FACTS: usize = 48;
/// A procedure of more than this weight keeps fewer facts, since each of its blocks has a copy of them.
const HEAVY: usize = 5_000;
const MOST_FACTS_IF_HEAVY: usize = 12;

/// What has been found of the whole program.
pub struct Solution {
    summaries: Summaries,
    efforts: IndexVec<ProcedureId, Effort>,
}

#[derive(Clone, Copy)]
pub struct Ranges<'a> {
    pub program: &'a Program,
    pub aliases: &'a Aliases,
    pub solution: &'a Solution,
}

/// The work that has gone into one procedure.
#[derive(Clone, Copy, Default)]
struct Effort {
    visits: usize,
    steps: usize,
    /// Its facts no longer rely on summaries.
    stands_alone: bool,
}

/// What one procedure adds to what is known of the whole program.
#[derive(Default)]
struct Findings {
    values: Vec<(Subject, Interval)>,
    called_leaders: Vec<ProcedureId>,
    steps: usize,
}

impl Solution {
    pub fn new(program: &Program, aliases: &Aliases) -> Self {
        Self::with_thresholds(program, aliases, &[])
    }

    /// Widening with thresholds takes longer, but finds bounds that only copies of other bounds need.
    pub fn with_thresholds(
        program: &Program,
        aliases: &Aliases,
        thresholds: &'static [i128],
    ) -> Self {
        let mut solution = Self {
            summaries: Summaries::new(landmarks(program, aliases), thresholds),
            efforts: index_vec![Effort::default(); program.procedures.len()],
        };
        // What each procedure added to the summaries when it was last looked at.
        let mut latest = HashMap::new();
        let calls = aliases.calls();
        let main = calls.leader_of(program.main);
        let mut is_called = HashSet::from([main]);
        let callers_first = calls.callees_first().iter().rev().copied();
        let mut agenda = Agenda::new(program.procedures.len(), callers_first);
        agenda.add(calls.members(main));
        while let Some(turn) = agenda.next_turn() {
            let id = turn.procedure;
            let effort = &mut solution.efforts[id];
            if effort.stands_alone {
                continue;
            }
            let budget = steps_for(&program.procedures[id], program);
            effort.visits += 1;
            effort.stands_alone =
                effort.visits == MOST_VISITS || effort.steps >= BUDGETS_FOR_VISITS * budget;
            let ranges = Ranges {
                program,
                aliases,
                solution: &solution,
            };
            for subject in ranges.subjects_read_by(id) {
                agenda.note_reader(subject, id);
            }
            let findings = ranges.visit(id);
            // One that has run out of its budget would only do so again.
            let has_run_out = findings.steps > budget;
            solution.efforts[id].steps += if has_run_out {
                BUDGETS_FOR_VISITS * budget
            } else {
                findings.steps
            };
            for leader in findings.called_leaders {
                if is_called.insert(leader) {
                    agenda.add(calls.members(leader));
                }
            }
            for &(subject, values) in &findings.values {
                if solution.summaries.add(subject, values, turn.round) {
                    agenda.add_readers_of(subject);
                }
            }
            latest.insert(id, findings.values);
        }
        solution.summaries.narrow(latest.into_values().flatten());
        solution
    }

    /// All that a cell ever holds, provided that its address is never taken.
    pub fn of_cell(&self, cell: Cell) -> Interval {
        self.summaries.get(Subject::Cell(cell))
    }
}

impl<'a> Ranges<'a> {
    /// The facts of a procedure, or `None` if no run calls it.
    pub fn within(self, id: ProcedureId) -> Option<Flow<'a>> {
        let procedure = &self.program.procedures[id];
        if self.solution.efforts[id].visits == 0 {
            return None;
        }
        Some(Flow::new(Setting {
            program: self.program,
            procedure,
            leader: self.aliases.calls().leader_of(id),
            aliases: self.aliases.within(id),
            summaries: (!self.solution.efforts[id].stands_alone)
                .then_some(&self.solution.summaries),
            capacity: if procedure.weight() > HEAVY {
                MOST_FACTS_IF_HEAVY
            } else {
                MOST_FACTS
            },
            learns_from_checks: true,
            budget: Rc::new(Budget::new(steps_for(procedure, self.program))),
        }))
    }

    /// The summaries on which a procedure's facts depend.
    fn subjects_read_by(&self, id: ProcedureId) -> HashSet<Subject> {
        let calls = self.aliases.calls();
        let procedure = &self.program.procedures[id];
        let mut subjects = HashSet::new();
        for formal in procedure.formals() {
            subjects.insert(Subject::Formal(calls.leader_of(id), formal));
        }
        for call in procedure.calls() {
            subjects.insert(Subject::Result(calls.leader(call.callee)));
        }
        procedure.visit_places(|place, _| {
            subjects.extend(self.aliases.within(id).plain_cell(place).map(Subject::Cell))
        });
        subjects
    }

    fn visit(&self, id: ProcedureId) -> Findings {
        let mut findings = Findings::default();
        let Some(flow) = self.within(id) else {
            return findings;
        };
        findings.steps = flow.steps;
        let procedure = &self.program.procedures[id];
        for (block_id, block) in procedure.blocks.with_ids() {
            let Some(mut facts) = flow.at_entry(block_id) else {
                continue;
            };
            for statement in &block.statements {
                if facts.is_possible() {
                    findings.add_statement(&facts, statement);
                }
                facts.step(statement);
            }
            if let (Exit::Return, Some(result), true) =
                (&block.exit, procedure.result, facts.is_possible())
            {
                let subject = Subject::Result(facts.setting.leader);
                findings
                    .values
                    .push((subject, facts.atom_bounds(Atom::Local(result))));
            }
        }
        findings
    }
}

/// A recursion often ends at a test like `cell = 81`. That constant is worth trying as a bound of the formal.
fn landmarks(program: &Program, aliases: &Aliases) -> HashMap<Subject, i128> {
    let mut found = HashMap::new();
    for (id, procedure) in program.running() {
        procedure.visit_tests(|test| {
            if let Condition::Compare { left, right, .. } = test
                && let (Some(local), Some(value)) = (left.as_local(), right.as_integer())
                && procedure.is_formal(local)
            {
                let largest = found
                    .entry(Subject::Formal(aliases.calls().leader_of(id), local))
                    .or_insert(i128::MIN);
                *largest = i128::from(value).max(*largest);
            }
        });
    }
    found
}

impl Findings {
    fn add_statement<'a>(&mut self, facts: &Facts<'a>, statement: &'a Statement) {
        let setting = &facts.setting;
        if let Some(target) = statement.target()
            && let Some(cell) = setting.aliases.plain_cell(target)
            && let Some((values, _)) = facts.stored(statement)
        {
            self.values.push((Subject::Cell(cell), values));
        }
        let Some(call) = statement.as_call() else {
            return;
        };
        let leader = setting.aliases.calls().leader(call.callee);
        let callee = &setting.program.procedures[leader];
        self.called_leaders.push(leader);
        for (formal, argument) in callee.formals().zip(&call.arguments) {
            if setting.is_counted(callee.variables[formal].ty) {
                self.values
                    .push((Subject::Formal(leader, formal), facts.interval(argument)));
            }
        }
    }
}
