//! Keeps the C compiler from inlining too much into a recursion.
//!
//! An inlined procedure's variables become part of its caller's frame. In a recursion they would then be on the
//! stack once for each level, not just once, and a million calls might no longer fit. The same goes for the values that
//! the C compiler keeps for later and has to spill. How many those are can only be guessed, from the amount of code.

use index_vec::{IndexVec, index_vec};

use super::frames::Sizes;
use crate::ir::analysis::calls::CallGraph;
use crate::ir::model::{Program, Statement};
use crate::lvm::types::ProcedureId;

/// The most that one callee may bring along. Most scalars stay in registers, so more of those are allowed.
const MOST_FROM_ONE: Sizes = Sizes {
    in_memory: 128,
    scalars: 384,
    nodes: 400,
};
/// The most nodes of expressions that all the calls of one procedure may bring along together.
const MOST_NODES_IN_ALL: usize = 1000;
/// The most that all the procedures of a mutual recursion may bring along together.
const MOST_FROM_A_CYCLE: Sizes = Sizes {
    in_memory: 256,
    scalars: 384,
    nodes: MOST_NODES_IN_ALL,
};
/// The most bytes in one copy of a recursion that branches. gcc may inline one of its calls eight levels deep. A run
/// that goes deep by another call then has all nine copies in the frame of each level.
const MOST_BYTES_IF_BRANCHING: u64 = 100;

struct Limiter<'a> {
    program: &'a Program,
    calls: &'a CallGraph,
    stays_apart: &'a mut IndexVec<ProcedureId, bool>,
    /// For each call target, what inlining one of its members would bring along.
    brought: IndexVec<ProcedureId, Sizes>,
}

/// Marks the further procedures that must stay apart from their callers.
pub(super) fn limit(
    program: &Program,
    calls: &CallGraph,
    own_sizes: &IndexVec<ProcedureId, Sizes>,
    stays_apart: &mut IndexVec<ProcedureId, bool>,
) {
    let in_recursion = reached_from_recursion(program, calls);
    let mut limiter = Limiter {
        program,
        calls,
        stays_apart,
        brought: index_vec![Sizes::default(); program.procedures.len()],
    };
    for cycle in calls.cycles_callees_first() {
        let members = || {
            cycle
                .iter()
                .copied()
                .filter(|&id| in_recursion[calls.leader_of(id)])
        };
        let mut measured = Vec::new();
        for id in members() {
            limiter.keep_largest_callees_apart(id);
            measured.push((id, limiter.measure(id, own_sizes[id])));
        }
        // In a mutual recursion, some callees have been measured only after their callers.
        for id in members() {
            limiter.keep_largest_callees_apart(id);
        }
        limiter.keep_largest_members_apart(measured);
    }
}

impl Limiter<'_> {
    /// One for each call of another procedure.
    fn callees(&self, id: ProcedureId) -> Vec<ProcedureId> {
        let calls = self.program.procedures[id].calls();
        let leaders = calls.map(|call| self.calls.leader(call.callee));
        let is_another = |&leader: &ProcedureId| self.calls.members(leader) != [id];
        leaders.filter(is_another).collect()
    }

    fn keep_largest_callees_apart(&mut self, id: ProcedureId) {
        let mut callees = self.callees(id);
        callees.sort_by_key(|&callee| self.brought[callee].nodes);
        let mut nodes = 0;
        for callee in callees {
            nodes += self.brought[callee].nodes;
            if nodes > MOST_NODES_IN_ALL && self.brought[callee].nodes > 0 {
                self.brought[callee] = Sizes::default();
                for &member in self.calls.members(callee) {
                    self.stays_apart[member] = true;
                }
            }
        }
    }

    /// Any chain of calls through a cycle might be inlined, so all its members share one limit. So do the overrides of
    /// one method, even if none recurses, since the function that chooses among them may take in several.
    fn keep_largest_members_apart(&mut self, mut members: Vec<(ProcedureId, Sizes)>) {
        members.sort_by_key(|(_, sizes)| sizes.nodes);
        let branches = members.iter().any(|&(id, _)| self.branches_in(id));
        let mut total = Sizes::default();
        for (id, sizes) in members {
            let with_this = sum(total, sizes);
            self.stays_apart[id] |= exceeds(with_this, MOST_FROM_A_CYCLE);
            // What is spilled across the recursive calls is reckoned at a byte for each node.
            let bytes = with_this.all() + with_this.nodes as u64;
            self.stays_apart[id] |= branches && bytes > MOST_BYTES_IF_BRANCHING;
            if !self.stays_apart[id] {
                total = with_this;
            }
        }
    }

    /// Whether the procedure's recursion can go on in more than one way from there.
    fn branches_in(&self, id: ProcedureId) -> bool {
        let calls = self.program.procedures[id].calls();
        let recursive = calls.filter(|call| self.calls.may_recurse(id, call.callee));
        let mut ways =
            recursive.flat_map(|call| self.calls.members(self.calls.leader(call.callee)));
        ways.nth(1).is_some()
    }

    /// Gives the sizes of a procedure with all that may be inlined into it.
    fn measure(&mut self, id: ProcedureId, own: Sizes) -> Sizes {
        // Callees can share the room for their variables. But values from all of them may be worked out before a loop.
        let mut whole = own;
        for callee in self.callees(id) {
            let brought = self.brought[callee];
            whole = Sizes {
                nodes: whole.nodes + brought.nodes,
                ..larger(whole, sum(own, brought))
            };
        }
        self.stays_apart[id] |= exceeds(whole, MOST_FROM_ONE);
        if !self.stays_apart[id] {
            let leader = self.calls.leader_of(id);
            self.brought[leader] = larger(self.brought[leader], whole);
        }
        whole
    }
}

fn sum(first: Sizes, second: Sizes) -> Sizes {
    Sizes {
        in_memory: first.in_memory + second.in_memory,
        scalars: first.scalars + second.scalars,
        nodes: first.nodes + second.nodes,
    }
}

fn exceeds(sizes: Sizes, limit: Sizes) -> bool {
    larger(sizes, limit) != limit
}

/// In each respect.
fn larger(first: Sizes, second: Sizes) -> Sizes {
    Sizes {
        in_memory: first.in_memory.max(second.in_memory),
        scalars: first.scalars.max(second.scalars),
        nodes: first.nodes.max(second.nodes),
    }
}

/// For each call target, whether it may run while a recursion is under way.
fn reached_from_recursion(program: &Program, calls: &CallGraph) -> IndexVec<ProcedureId, bool> {
    let mut pending = Vec::new();
    for (id, _) in program.running() {
        if calls.is_recursive(program, id) {
            pending.push(calls.leader_of(id));
        }
    }
    let mut is_reached: IndexVec<ProcedureId, bool> = index_vec![false; program.procedures.len()];
    while let Some(leader) = pending.pop() {
        if is_reached[leader] {
            continue;
        }
        is_reached[leader] = true;
        let statements = calls
            .members(leader)
            .iter()
            .flat_map(|&member| program.procedures[member].statements());
        pending.extend(
            statements
                .filter_map(Statement::as_call)
                .map(|call| calls.leader(call.callee)),
        );
    }
    is_reached
}
