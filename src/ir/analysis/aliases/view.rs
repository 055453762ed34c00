//! The questions that passes ask about the places of one procedure.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use index_vec::IndexVec;

use super::few::Few;
use super::regions::{Cell, Region, Regions};
use super::summaries::{Effects, Passed};
use crate::ir::analysis::calls::CallGraph;
use crate::ir::expr::{Expr, Place, Root, Selector};
use crate::ir::model::{Call, Procedure, Statement};
use crate::ir::walk::{Access, Walk};
use crate::limits::Thresholds;
use crate::lvm::typed::{GlobalId, LocalId};
use crate::lvm::types::{ProcedureId, TypeId};

/// What is known of the whole program.
pub struct Shared {
    pub calls: CallGraph,
    pub thresholds: Thresholds,
    pub is_aggregate: IndexVec<TypeId, bool>,
    /// The globals that anything but one single run of `$MAIN` names.
    pub shared_globals: BTreeSet<GlobalId>,
    pub addressed_globals: BTreeSet<GlobalId>,
    pub addressed_cells: HashSet<Cell>,
    /// Both are indexed by call target: a procedure, or a method with all its overrides.
    pub passed: IndexVec<ProcedureId, Vec<Passed>>,
    pub effects: IndexVec<ProcedureId, Effects>,
}

#[derive(Clone, Copy)]
pub struct AliasesIn<'a> {
    pub(super) shared: &'a Shared,
    pub(super) regions: &'a Regions,
    pub(super) leader: ProcedureId,
}

impl<'a> AliasesIn<'a> {
    pub fn calls(self) -> &'a CallGraph {
        &self.shared.calls
    }

    /// Whether two places, both worked out at one moment, may share a byte.
    pub fn may_overlap(self, first: &Place, second: &Place) -> bool {
        if first.root == second.root {
            return !paths_diverge(&first.path, &second.path);
        }
        if self.regions.is_private(first)
            || self.regions.is_private(second)
            || self.kinds_differ(first, second)
        {
            return false;
        }
        let others = self.regions.of(second);
        self.regions
            .of(first)
            .may_have(|region| others.may_have(|other| self.regions_meet(region, other)))
    }

    /// Whether a statement may change what a place holds.
    pub fn may_change(self, statement: &Statement, place: &Place) -> bool {
        let sets = statement
            .target()
            .is_some_and(|target| self.may_overlap(target, place));
        sets || statement
            .as_call()
            .is_some_and(|call| self.callee_may_change(call, place))
    }

    /// Whether an expression, a condition or a check may have another value after a statement than before it.
    pub fn may_affect(self, statement: &Statement, read: &impl Walk) -> bool {
        read.any_place(|place, access| {
            sets_holder(statement, place)
                || (access == Access::Read && self.may_change(statement, place))
        })
    }

    /// Whether the statement may change this place's address, as `i := 1` does to `a[i]`.
    pub fn may_move(self, statement: &Statement, place: &Place) -> bool {
        sets_holder(statement, place)
            || place
                .operands()
                .any(|operand| self.may_affect(statement, operand))
    }

    pub fn may_be_in_heap(self, place: &Place) -> bool {
        self.regions
            .of(place)
            .may_have(|region| self.regions_meet(region, Region::Heap))
    }

    /// The variables of the current call that a place may lie in.
    pub fn locals_under(self, place: &Place) -> Vec<LocalId> {
        let as_local = |region: &Region| match *region {
            Region::Local(local) => Some(local),
            _ => None,
        };
        match &*self.regions.of(place) {
            Few::These(regions) => regions.iter().filter_map(as_local).collect(),
            Few::Any => self.regions.addressed.iter().copied().collect(),
        }
    }

    /// Whether `locals_under` gives a short list for every place.
    pub fn can_list_locals(self) -> bool {
        !self.regions.has_many_candidates
    }

    /// For each holder, those of a few `locals` that it may lead to, however many others it may lead to as well.
    pub fn targets_among(
        self,
        procedure: &Procedure,
        locals: &BTreeSet<LocalId>,
    ) -> BTreeMap<LocalId, BTreeSet<LocalId>> {
        self.regions.targets_among(procedure, locals)
    }

    pub fn gives_up_early(self) -> bool {
        self.shared.thresholds.gives_up_early
    }

    /// Whether only a statement that names this local can read or change it.
    pub fn is_private(self, local: LocalId) -> bool {
        !self.regions.addressed.contains(&local)
    }

    pub fn is_private_scalar(self, local: LocalId, ty: TypeId) -> bool {
        self.is_private(local) && !self.shared.is_aggregate.get(ty).is_some_and(|&it| it)
    }

    /// The cell that a place is, if every store to such a cell is to a place that is plainly one.
    pub fn plain_cell(self, place: &Place) -> Option<Cell> {
        Cell::of(place).filter(|cell| !self.shared.addressed_cells.contains(cell))
    }

    /// Whether, during any call, all that reaches the memory passed for this formal goes through the formal.
    pub fn is_exclusive(self, formal: LocalId) -> bool {
        let passed = self.passed(formal);
        let named = &self.shared.effects[self.leader].named_globals;
        !passed.heap && !passed.is_shared && !self.globals_meet(&passed.globals, named)
    }

    /// Whether any call may store through this formal.
    pub fn is_written_through(self, formal: LocalId) -> bool {
        self.shared.effects[self.leader]
            .written_formals
            .contains(&formal)
    }

    fn passed(self, formal: LocalId) -> &'a Passed {
        &self.shared.passed[self.leader][formal.index()]
    }

    /// No type contains itself, so places of one type overlap only if they are the same place.
    fn kinds_differ(self, first: &Place, second: &Place) -> bool {
        if first.ty != second.ty {
            return !self.shared.is_aggregate[first.ty] && !self.shared.is_aggregate[second.ty];
        }
        let is_known = |place: &Place| place.as_target().is_none();
        is_known(first) && is_known(second) && Cell::of(first) != Cell::of(second)
    }

    fn regions_meet(self, first: Region, second: Region) -> bool {
        match (first, second) {
            _ if first == second => true,
            (Region::Passed(first), Region::Passed(second)) => {
                self.passed(first).is_shared && self.passed(second).is_shared
            }
            (Region::Passed(formal), other) | (other, Region::Passed(formal)) => match other {
                Region::Heap => self.passed(formal).heap,
                Region::Global(global) => {
                    self.shared.addressed_globals.contains(&global)
                        && self.passed(formal).globals.may_contain(global)
                }
                // The locals of a call did not exist when its arguments were worked out.
                Region::Local(_) | Region::Passed(_) => false,
            },
            _ => false,
        }
    }

    /// Whether a global that is `passed` by address may be among those that a callee reaches by name.
    fn globals_meet(self, passed: &Few<GlobalId>, named: &Few<GlobalId>) -> bool {
        match passed {
            Few::Any => named.may_have(|global| self.shared.addressed_globals.contains(&global)),
            Few::These(_) => passed.may_have(|global| self.callee_may_name(named, global)),
        }
    }

    fn callee_may_name(self, named: &Few<GlobalId>, global: GlobalId) -> bool {
        self.shared.shared_globals.contains(&global) && named.may_contain(global)
    }

    fn callee_may_change(self, call: &Call, place: &Place) -> bool {
        if self.regions.is_private(place) {
            return false;
        }
        if self.regions.lets_an_address_escape {
            return true;
        }
        let effects = &self.shared.effects[self.shared.calls.leader(call.callee)];
        if !self.shared.is_aggregate[place.ty]
            && self
                .plain_cell(place)
                .is_some_and(|cell| !effects.written_cells.may_contain(cell))
        {
            return false;
        }
        if effects
            .written_arguments(call)
            .any(|argument| self.may_overlap(argument, place))
        {
            return true;
        }
        let changes_heap = if self.shared.is_aggregate[place.ty] {
            !effects.written_in_heap.is_empty()
        } else {
            effects.written_in_heap.may_contain(place.ty)
        };
        self.regions.of(place).may_have(|region| match region {
            Region::Local(_) => false,
            Region::Global(global) => self.callee_may_name(&effects.written_globals, global),
            Region::Heap => changes_heap,
            Region::Passed(formal) => {
                let passed = self.passed(formal);
                (passed.heap && changes_heap)
                    || self.globals_meet(&passed.globals, &effects.written_globals)
            }
        })
    }
}

fn sets_holder(statement: &Statement, place: &Place) -> bool {
    let set = statement.target().and_then(Place::as_local);
    matches!(place.root, Root::Target(holder) if set == Some(holder))
}

/// Whether two paths from one root lead into different fields or elements.
fn paths_diverge(first: &[Selector], second: &[Selector]) -> bool {
    first.iter().zip(second).any(|pair| match pair {
        (Selector::Index { index: first, .. }, Selector::Index { index: second, .. }) => {
            matches!((first, second), (Expr::Constant(first), Expr::Constant(second)) if first != second)
        }
        (first, second) => first != second,
    })
}
