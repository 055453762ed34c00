//! Works out the summaries of all procedures. Each only grows, and is bounded, so this ends.

use std::collections::{BTreeSet, HashSet};

use index_vec::{IndexVec, index_vec};

use super::few::most_members;
use super::regions::{Cell, Regions, escaping};
use super::summaries::{Effects, Passed};
use super::view::{AliasesIn, Shared};
use crate::ir::analysis::calls::CallGraph;
use crate::ir::analysis::worklist::Worklist;
use crate::ir::expr::{Condition, Root};
use crate::ir::model::{Call, Callee, Program};
use crate::ir::walk::{Access, Walk};
use crate::lvm::typed::GlobalId;
use crate::lvm::types::ProcedureId;

/// Beyond this many addresses in one call, they are not compared pair by pair, and all count as shared.
const MOST_COMPARED: usize = 64;

pub struct Aliases {
    shared: Shared,
    regions: IndexVec<ProcedureId, Regions>,
    compares_addresses: bool,
}

impl Aliases {
    pub fn new(program: &Program) -> Self {
        let procedures = &program.procedures;
        let types = &program.types;
        let shared = Shared {
            calls: CallGraph::new(program),
            thresholds: program.thresholds,
            is_aggregate: types.ids().map(|ty| types.is_aggregate(ty)).collect(),
            shared_globals: BTreeSet::new(),
            addressed_globals: BTreeSet::new(),
            addressed_cells: HashSet::new(),
            passed: procedures
                .iter()
                .map(|procedure| vec![Passed::default(); procedure.formal_count])
                .collect(),
            effects: index_vec![Effects::default(); procedures.len()],
        };
        let mut aliases = Self {
            shared,
            regions: procedures
                .iter()
                .map(|procedure| Regions::new(procedure, types, most_members(&program.thresholds)))
                .collect(),
            compares_addresses: compares_addresses(program),
        };
        aliases.survey(program);
        aliases.solve_passed(program);
        aliases.solve_effects(program);
        aliases
    }

    pub fn within(&self, procedure: ProcedureId) -> AliasesIn<'_> {
        AliasesIn {
            shared: &self.shared,
            regions: &self.regions[procedure],
            leader: self.shared.calls.leader_of(procedure),
        }
    }

    pub fn calls(&self) -> &CallGraph {
        &self.shared.calls
    }

    /// Whether a single run of `$MAIN` is all that names a global.
    pub fn is_private_to_main(&self, global: GlobalId) -> bool {
        !self.shared.shared_globals.contains(&global)
    }

    /// Whether the program could tell a value from a copy of it, by comparing addresses.
    pub fn compares_addresses(&self) -> bool {
        self.compares_addresses
    }

    fn survey(&mut self, program: &Program) {
        let mut calls = program.calls();
        let is_main_called = calls.any(|call| call.callee == Callee::Procedure(program.main));
        for (id, procedure) in program.running() {
            procedure.visit_places(|place, access| {
                if access == Access::Address {
                    self.shared.addressed_cells.extend(Cell::of(place));
                }
                let Root::Global(global) = place.root else {
                    return;
                };
                if access == Access::Address {
                    self.shared.addressed_globals.insert(global);
                }
                if id != program.main || is_main_called {
                    self.shared.shared_globals.insert(global);
                }
            });
        }
    }

    /// Addresses flow from callers to callees, so callers go first. Only within a cycle is one looked at again.
    fn solve_passed(&mut self, program: &Program) {
        let running = self.calls().callees_first();
        let mut pending = Worklist::new(program.procedures.len(), running.iter().rev().copied());
        let cycles = Vec::from_iter(self.calls().cycles_callees_first().rev().map(<[_]>::to_vec));
        for cycle in cycles {
            pending.add(&cycle);
            while let Some(turn) = pending.next_turn() {
                let caller = turn.procedure;
                for call in program.procedures[caller].calls() {
                    let leader = self.calls().leader(call.callee);
                    let passed =
                        self.with_arguments(caller, call, self.shared.passed[leader].clone());
                    if passed != self.shared.passed[leader]
                        && self.calls().may_recurse(caller, call.callee)
                    {
                        pending.add(self.calls().members(leader));
                    }
                    self.shared.passed[leader] = passed;
                }
            }
        }
    }

    fn with_arguments(
        &self,
        caller: ProcedureId,
        call: &Call,
        mut passed: Vec<Passed>,
    ) -> Vec<Passed> {
        let aliases = self.within(caller);
        let arguments = call.arguments.iter().enumerate();
        let addresses: Vec<_> = arguments
            .filter_map(|(position, argument)| Some((position, argument.addressed()?)))
            .collect();
        for &(position, place) in &addresses {
            let mut others = addresses.iter().filter(|&&(other, _)| other != position);
            let formal = &mut passed[position];
            formal.add(
                &self.regions[caller].of(place),
                &self.shared.passed[aliases.leader],
            );
            formal
                .globals
                .give_up_past(most_members(&self.shared.thresholds));
            formal.is_shared |= addresses.len() > MOST_COMPARED
                || others.any(|(_, other)| aliases.may_overlap(place, other));
        }
        passed
    }

    /// Effects flow from callees to callers, so callees go first. Only within a cycle is one looked at again.
    fn solve_effects(&mut self, program: &Program) {
        let mut recursive_callers: IndexVec<ProcedureId, Vec<ProcedureId>> =
            index_vec![Vec::new(); program.procedures.len()];
        for (id, procedure) in program.running() {
            for call in procedure.calls() {
                if self.calls().may_recurse(id, call.callee) {
                    recursive_callers[self.calls().leader(call.callee)].push(id);
                }
            }
        }
        let running = self.calls().callees_first();
        let mut pending = Worklist::new(program.procedures.len(), running.iter().copied());
        let cycles = Vec::from_iter(self.calls().cycles_callees_first().map(<[_]>::to_vec));
        for cycle in cycles {
            pending.add(&cycle);
            while let Some(turn) = pending.next_turn() {
                let id = turn.procedure;
                let leader = self.calls().leader_of(id);
                let effects =
                    self.with_effects_of(program, id, self.shared.effects[leader].clone());
                if effects != self.shared.effects[leader] {
                    self.shared.effects[leader] = effects;
                    pending.add(&recursive_callers[leader]);
                }
            }
        }
    }

    fn with_effects_of(&self, program: &Program, id: ProcedureId, mut effects: Effects) -> Effects {
        let procedure = &program.procedures[id];
        procedure.visit_places(|place, _| effects.add_mention(place));
        for statement in procedure.statements() {
            let mut stored: Vec<_> = statement.target().into_iter().collect();
            if let Some(target) = statement.target() {
                effects.add_target(target, &program.types);
            }
            if let Some(call) = statement.as_call() {
                let callee = &self.shared.effects[self.calls().leader(call.callee)];
                effects.add_callee(callee);
                stored.extend(callee.written_arguments(call));
            }
            // An address that is put in memory is lost from sight, and so counts as stored through.
            stored.extend(escaping(statement));
            for place in stored {
                effects.add_store(
                    place,
                    &self.regions[id],
                    procedure.formals(),
                    &program.types,
                );
            }
        }
        effects.give_up_past(most_members(&program.thresholds), procedure.formals());
        effects
    }
}

fn compares_addresses(program: &Program) -> bool {
    let mut found = false;
    for procedure in &program.procedures {
        procedure.visit_tests(|test| {
            found |= matches!(test, Condition::Compare { left, .. } if left.addressed().is_some())
        });
    }
    found
}
