//! Who calls whom: what may recurse, and what may collect garbage.
//!
//! A *call target* is a procedure, or a method with all the overrides that one call may enter. They must keep one
//! signature, and whatever is known of one is known of all, which keeps the graph linear. One of them, the *leader*,
//! stands for the target.

use std::collections::{BTreeMap, HashMap, HashSet};

use index_vec::{IndexVec, index_vec};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;

use crate::ir::model::{Callee, Program, Statement};
use crate::lvm::types::{MethodSlot, ProcedureId, TypeId};

pub struct CallGraph {
    leaders: IndexVec<ProcedureId, ProcedureId>,
    members: IndexVec<ProcedureId, Vec<ProcedureId>>,
    /// For each class and slot that a call may go through, one procedure that it may enter.
    dispatched: BTreeMap<(TypeId, MethodSlot), ProcedureId>,
    /// The procedures that can run. Outside of recursion, each comes after those that it calls.
    callees_first: Vec<ProcedureId>,
    /// For each call target, its strongly connected component: two share one if each may call the other.
    cycles: IndexVec<ProcedureId, usize>,
    collects: IndexVec<ProcedureId, bool>,
}

impl CallGraph {
    pub fn new(program: &Program) -> Self {
        let count = program.procedures.len();
        let mut groups = UnionFind::new(count);
        let dispatched = find_dispatched(program, &mut groups);
        let mut calls = Self {
            leaders: groups
                .into_labeling()
                .into_iter()
                .map(ProcedureId::new)
                .collect(),
            members: index_vec![Vec::new(); count],
            dispatched,
            callees_first: Vec::new(),
            cycles: index_vec![0; count],
            collects: index_vec![false; count],
        };

        let mut graph = DiGraph::new();
        let nodes: IndexVec<ProcedureId, NodeIndex> = program
            .procedures
            .indices()
            .map(|id| graph.add_node(id))
            .collect();
        for (id, procedure) in program.running() {
            let leader = calls.leaders[id];
            calls.members[leader].push(id);
            calls.collects[leader] |= procedure.statements().any(Statement::uses_heap);
            for call in procedure.calls() {
                graph.add_edge(nodes[leader], nodes[calls.leader(call.callee)], ());
            }
        }
        for (number, cycle) in kosaraju_scc(&graph).into_iter().enumerate() {
            let mut reached = cycle
                .iter()
                .flat_map(|&node| graph.neighbors(node).chain([node]));
            let collects = reached.any(|node| calls.collects[graph[node]]);
            for leader in cycle.into_iter().map(|node| graph[node]) {
                calls.cycles[leader] = number;
                calls.collects[leader] = collects;
                calls.callees_first.extend(&calls.members[leader]);
            }
        }
        calls
    }

    pub fn leader(&self, callee: Callee) -> ProcedureId {
        match callee {
            Callee::Procedure(procedure) => self.leaders[procedure],
            Callee::Method { class, slot } => self.leaders[self.dispatched[&(class, slot)]],
        }
    }

    pub fn leader_of(&self, procedure: ProcedureId) -> ProcedureId {
        self.leaders[procedure]
    }

    pub fn members(&self, leader: ProcedureId) -> &[ProcedureId] {
        &self.members[leader]
    }

    pub fn callees_first(&self) -> &[ProcedureId] {
        &self.callees_first
    }

    /// The same, in groups whose members may all lead to calls of one another.
    pub fn cycles_callees_first(&self) -> impl DoubleEndedIterator<Item = &[ProcedureId]> {
        self.callees_first
            .chunk_by(|&first, &second| self.cycle_of(first) == self.cycle_of(second))
    }

    /// Whether a call may go through this slot of this class's table.
    pub fn is_dispatched(&self, class: TypeId, slot: MethodSlot) -> bool {
        self.dispatched.contains_key(&(class, slot))
    }

    /// Two procedures have the same number if each may lead to a call of the other.
    pub fn cycle_of(&self, procedure: ProcedureId) -> usize {
        self.cycles[self.leaders[procedure]]
    }

    /// Whether the call may lead back to its caller.
    pub fn may_recurse(&self, caller: ProcedureId, callee: Callee) -> bool {
        self.cycle_of(caller) == self.cycle_of(self.leader(callee))
    }

    pub fn is_recursive(&self, program: &Program, id: ProcedureId) -> bool {
        let mut calls = program.procedures[id].calls();
        calls.any(|call| self.may_recurse(id, call.callee))
    }

    pub fn procedure_may_collect(&self, procedure: ProcedureId) -> bool {
        self.collects[self.leaders[procedure]]
    }

    pub fn may_collect(&self, statement: &Statement) -> bool {
        match statement.as_call() {
            Some(call) => self.collects[self.leader(call.callee)],
            None => statement.uses_heap(),
        }
    }
}

/// Puts the procedures that one method call may enter in one call target. The `reachable` pass has seen to it that
/// each such call has at least one.
fn find_dispatched(
    program: &Program,
    groups: &mut UnionFind<usize>,
) -> BTreeMap<(TypeId, MethodSlot), ProcedureId> {
    let calls = program.calls();
    let called: HashSet<_> = calls.map(|call| call.callee).collect();
    let made: HashSet<_> = program
        .statements()
        .filter_map(Statement::allocated_type)
        .collect();

    // For each class and slot, the highest class at or above it through which that slot is called.
    let mut highest = BTreeMap::new();
    let mut first_targets = HashMap::new();
    for (class, table) in program.types.classes() {
        for (slot, &method) in table.methods.iter_enumerated() {
            let inherited = table
                .parent
                .and_then(|parent| highest.get(&(parent, slot)).copied());
            let top = match inherited {
                Some(top) => top,
                None if called.contains(&Callee::Method { class, slot }) => class,
                None => continue,
            };
            highest.insert((class, slot), top);
            if made.contains(&class) {
                let first = *first_targets.entry((top, slot)).or_insert(method);
                groups.union(first.index(), method.index());
            }
        }
    }
    let with_target =
        |((class, slot), top)| Some(((class, slot), *first_targets.get(&(top, slot))?));
    highest.into_iter().filter_map(with_target).collect()
}
