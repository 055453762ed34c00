//! How much of the C stack each call takes, and which procedures the C compiler must not inline.

use index_vec::{IndexVec, index_vec};

use super::inlining;
use crate::ir::analysis::calls::CallGraph;
use crate::ir::expr::Root;
use crate::ir::model::{Callee, Live, Procedure, ProcedureKind, Program};
use crate::ir::walk::{Access, Walk};
use crate::lvm::layout::Layout;
use crate::lvm::typed::LocalId;
use crate::lvm::types::ProcedureId;

/// A frame up to this size is covered by the stack's reserve. A larger one is checked at each call.
const LARGEST_UNCHECKED: u64 = 4096;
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
        let mut own_sizes = index_vec![Sizes::default(); count];
        for (id, procedure) in program.running() {
            let sizes = Sizes::of(procedure, program, layout);
            let leader = calls.leader_of(id);
            own_sizes[id] = sizes;
            frames.stays_apart[id] =
                sizes.all() > LARGEST_UNCHECKED || matches!(procedure.kind, ProcedureKind::Part(_));
            frames.largest[leader] = frames.largest[leader].max(sizes.all());
            // No call checks for the main program's frame.
            frames.reserve += if id == program.main {
                sizes.all()
            } else {
                sizes.all().min(LARGEST_UNCHECKED)
            };
            frames.reserve += MARGIN + MARGIN_PER_VARIABLE * procedure.variables.len() as u64;
        }
        inlining::limit(program, calls, &own_sizes, &mut frames.stays_apart);
        frames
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
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Sizes {
    pub in_memory: u64,
    /// What may be kept in registers.
    pub scalars: u64,
    pub nodes: usize,
}

impl Sizes {
    pub fn all(self) -> u64 {
        self.in_memory + self.scalars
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
