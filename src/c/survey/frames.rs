//! How much of the C stack each call takes, and which procedures the C compiler must not inline.
//!
//! An inlined procedure's variables become part of its caller's frame. In a recursion they would then be on the
//! stack once for each level, not just once, and a million calls might no longer fit.

use index_vec::{IndexVec, index_vec};

use crate::ir::analysis::calls::CallGraph;
use crate::ir::expr::Root;
use crate::ir::model::{Callee, Live, Procedure, ProcedureKind, Program, Statement};
use crate::ir::walk::{Access, Walk};
use crate::lvm::layout::Layout;
use crate::lvm::typed::LocalId;
use crate::lvm::types::ProcedureId;

/// A frame up to this size is covered by the stack's reserve. A larger one is checked at each call.
const LARGEST_UNCHECKED: u64 = 4096;
/// The most memory that inlining may add to a frame of a recursion.
const MOST_INLINED: u64 = 128;
/// The most bytes of scalars that it may add. Most of them stay in registers, but any may have to be spilled.
const MOST_SCALARS_INLINED: u64 = 384;
/// The most nodes of expressions that it may add. The C compiler may keep any of their values for later, and spill that.
const MOST_NODES_INLINED: usize = 400;
/// The same, for all the calls of one procedure together.
const MOST_NODES_IN_ALL: usize = 900;
/// A callee of no more nodes than this is hardly larger than its call, and may always be inlined.
const FEW_NODES: usize = 60;
/// What the C compiler may add to each frame, and for each variable in it.
const MARGIN: u64 = 512;
const MARGIN_PER_VARIABLE: u64 = 16;

pub struct Frames {
    /// For each call target, its largest frame.
    largest: IndexVec<ProcedureId, u64>,
    stays_apart: IndexVec<ProcedureId, bool>,
    /// Room for every unchecked frame at once.
    pub reserve: u64,
}

impl Frames {
    pub fn new(program: &Program, layout: &Layout, calls: &CallGraph) -> Self {
        let count = program.procedures.len();
        let mut frames = Self {
            largest: index_vec![0; count],
            stays_apart: index_vec![false; count],
            reserve: 0,
        };
        let in_recursion = reached_from_recursion(program, calls);
        // For each call target, what inlining one of its members would bring along.
        let mut inlined: IndexVec<ProcedureId, Sizes> = index_vec![Sizes::default(); count];
        for &id in calls.callees_first() {
            let procedure = &program.procedures[id];
            let leader = calls.leader_of(id);
            let sizes = Sizes::of(procedure, program, layout);
            if in_recursion[leader] {
                frames.keep_largest_callees_apart(procedure, calls, &mut inlined);
            }
            let callees = procedure
                .calls()
                .map(|call| inlined[calls.leader(call.callee)]);
            let with_callees = sizes.plus(callees.fold(Sizes::default(), Sizes::beside));
            frames.stays_apart[id] |= sizes.all() > LARGEST_UNCHECKED
                || matches!(procedure.kind, ProcedureKind::Part(_))
                || (in_recursion[leader] && with_callees.is_too_much_to_inline());
            if !frames.stays_apart[id] {
                inlined[leader] = inlined[leader].larger(with_callees);
            }
            frames.largest[leader] = frames.largest[leader].max(sizes.all());
            // No call checks for the main program's frame.
            frames.reserve += if id == program.main {
                sizes.all()
            } else {
                sizes.all().min(LARGEST_UNCHECKED)
            };
            frames.reserve += MARGIN + MARGIN_PER_VARIABLE * procedure.variables.len() as u64;
        }
        frames
    }

    fn keep_largest_callees_apart(
        &mut self,
        procedure: &Procedure,
        calls: &CallGraph,
        inlined: &mut IndexVec<ProcedureId, Sizes>,
    ) {
        let mut callees = Vec::from_iter(procedure.calls().map(|call| calls.leader(call.callee)));
        callees.sort_by_key(|&callee| inlined[callee].nodes);
        let mut nodes = 0;
        for callee in callees {
            nodes += inlined[callee].nodes;
            if nodes > MOST_NODES_IN_ALL && inlined[callee].nodes > FEW_NODES {
                inlined[callee] = Sizes::default();
                for &member in calls.members(callee) {
                    self.stays_apart[member] = true;
                }
            }
        }
    }

    pub fn stays_apart(&self, procedure: ProcedureId) -> bool {
        self.stays_apart[procedure]
    }

    pub fn largest(&self) -> u64 {
        self.largest.iter().copied().max().unwrap_or(0)
    }

    /// The room that a call has to check for, if the reserve does not cover it. The check measures from the top of the
    /// caller's frame, and so has to count that too.
    pub fn room_to_check(
        &self,
        caller: ProcedureId,
        callee: Callee,
        calls: &CallGraph,
    ) -> Option<u64> {
        let own = self.largest[calls.leader_of(caller)];
        let wanted = self.largest[calls.leader(callee)];
        (wanted > LARGEST_UNCHECKED).then_some(own + wanted)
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

/// How many words a list of roots takes.
pub fn words_in(list: &[Live]) -> usize {
    let words = |entry: &Live| match entry {
        Live::Value(_) => 1,
        Live::Inside(_) => 3,
    };
    list.iter().map(words).sum()
}

/// The words of the longest list of roots in a procedure.
pub fn room_for_roots(procedure: &Procedure) -> usize {
    let lists = procedure
        .statements()
        .filter_map(|statement| statement.live.as_deref());
    lists.map(words_in).max().unwrap_or(0)
}

pub fn pinned_roots(procedure: &Procedure) -> Vec<Live> {
    let pinned = procedure
        .variables
        .iter_enumerated()
        .filter(|(_, variable)| variable.is_pinned);
    pinned.map(|(local, _)| Live::Inside(local)).collect()
}

/// The variables of a procedure, in bytes, and the amount of its code.
#[derive(Clone, Copy, Default)]
struct Sizes {
    in_memory: u64,
    /// What may be kept in registers.
    scalars: u64,
    nodes: usize,
}

impl Sizes {
    fn all(self) -> u64 {
        self.in_memory + self.scalars
    }

    fn plus(self, other: Self) -> Self {
        Self {
            in_memory: self.in_memory + other.in_memory,
            scalars: self.scalars + other.scalars,
            nodes: self.nodes + other.nodes,
        }
    }

    fn larger(self, other: Self) -> Self {
        Self {
            in_memory: self.in_memory.max(other.in_memory),
            scalars: self.scalars.max(other.scalars),
            nodes: self.nodes.max(other.nodes),
        }
    }

    /// Two callees can share the room for their variables. But values from both may be worked out before a loop.
    fn beside(self, other: Self) -> Self {
        Self {
            nodes: self.nodes + other.nodes,
            ..self.larger(other)
        }
    }

    fn is_too_much_to_inline(self) -> bool {
        self.in_memory > MOST_INLINED
            || self.scalars > MOST_SCALARS_INLINED
            || self.nodes > MOST_NODES_INLINED
    }

    fn of(procedure: &Procedure, program: &Program, layout: &Layout) -> Self {
        let mut is_addressed: IndexVec<LocalId, bool> =
            index_vec![false; procedure.variables.len()];
        let mut is_used: IndexVec<LocalId, bool> = index_vec![false; procedure.variables.len()];
        procedure.visit_places(|place, access| {
            if let Some(local) = place.local_root() {
                is_used[local] = true;
            }
            if let (&Root::Local(local), Access::Address) = (&place.root, access) {
                is_addressed[local] = true;
            }
        });
        let roots = 8 * (room_for_roots(procedure) + words_in(&pinned_roots(procedure))) as u64;
        let mut sizes = Self {
            in_memory: roots,
            scalars: 0,
            nodes: procedure.size(),
        };
        for (local, variable) in procedure.variables.iter_enumerated() {
            if variable.is_temporary() && !is_used[local] {
                continue;
            }
            let size = layout
                .value(&program.types, variable.ty)
                .size
                .next_multiple_of(8);
            if is_addressed[local] || variable.is_pinned || program.types.is_aggregate(variable.ty)
            {
                sizes.in_memory += size;
            } else {
                sizes.scalars += size;
            }
        }
        sizes
    }
}
