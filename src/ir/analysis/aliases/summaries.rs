//! What crosses a call: the addresses that go in, and the changes that come out.

use std::collections::BTreeSet;

use super::few::Few;
use super::regions::{Cell, Region, Regions};
use crate::ir::expr::{Place, Root};
use crate::ir::model::Call;
use crate::lvm::typed::{GlobalId, LocalId};
use crate::lvm::types::{TypeId, Types};

/// What a formal may lead to, over all calls, besides the locals of its callers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Passed {
    pub heap: bool,
    pub globals: Few<GlobalId>,
    /// Another formal of the same call may lead to some of the same memory.
    pub is_shared: bool,
}

impl Passed {
    /// Adds an argument that lies in `regions`, of a caller that was itself passed `outer`.
    pub fn add(&mut self, regions: &Few<Region>, outer: &[Passed]) {
        let Few::These(regions) = regions else {
            self.heap = true;
            self.globals = Few::Any;
            return;
        };
        for &region in regions {
            match region {
                Region::Local(_) => {}
                Region::Global(global) => self.globals.insert(global),
                Region::Heap => self.heap = true,
                Region::Passed(formal) => {
                    self.heap |= outer[formal.index()].heap;
                    self.globals.add_all(&outer[formal.index()].globals);
                }
            }
        }
    }
}

/// What a call may do, with all the calls that it makes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    /// The globals that it reaches by name, to read or to write.
    pub named_globals: Few<GlobalId>,
    pub written_globals: Few<GlobalId>,
    /// The types of the scalars that it stores on the heap, other than through its formals.
    pub written_in_heap: Few<TypeId>,
    /// The cells that it stores scalars in, wherever they lie. A store of a whole array or record may be to any.
    pub written_cells: Few<Cell>,
    /// The formals through which it stores.
    pub written_formals: BTreeSet<LocalId>,
}

impl Effects {
    pub fn add_mention(&mut self, place: &Place) {
        if let Root::Global(global) = place.root {
            self.named_globals.insert(global);
        }
    }

    /// Adds the target of one of the procedure's own statements.
    pub fn add_target(&mut self, place: &Place, types: &Types) {
        match Cell::of(place) {
            _ if matches!(place.root, Root::Local(_)) => {}
            _ if types.is_aggregate(place.ty) => self.written_cells = Few::Any,
            Some(cell) => self.written_cells.insert(cell),
            None => {}
        }
    }

    /// Adds a store by a procedure that has these `formals`.
    pub fn add_store(
        &mut self,
        place: &Place,
        regions: &Regions,
        formals: impl Iterator<Item = LocalId>,
        types: &Types,
    ) {
        let Few::These(regions) = &*regions.of(place) else {
            self.written_globals = Few::Any;
            self.written_in_heap = Few::Any;
            self.written_formals.extend(formals);
            return;
        };
        for &region in regions {
            match region {
                Region::Local(_) => {}
                Region::Global(global) => self.written_globals.insert(global),
                Region::Heap if types.is_aggregate(place.ty) => self.written_in_heap = Few::Any,
                Region::Heap => self.written_in_heap.insert(place.ty),
                Region::Passed(formal) => {
                    self.written_formals.insert(formal);
                }
            }
        }
    }

    /// Adds what a callee does by itself. What it does through its formals is a store by the caller.
    pub fn add_callee(&mut self, callee: &Self) {
        self.named_globals.add_all(&callee.named_globals);
        self.written_globals.add_all(&callee.written_globals);
        self.written_in_heap.add_all(&callee.written_in_heap);
        self.written_cells.add_all(&callee.written_cells);
    }

    /// Each set that has grown large becomes all that it could be, so that it need not grow again.
    pub fn give_up_past(&mut self, most: usize, formals: impl Iterator<Item = LocalId>) {
        self.named_globals.give_up_past(most);
        self.written_globals.give_up_past(most);
        self.written_in_heap.give_up_past(most);
        self.written_cells.give_up_past(most);
        if self.written_formals.len() > most {
            self.written_formals.extend(formals);
        }
    }

    /// The arguments of a call with these effects that it may store through.
    pub fn written_arguments<'a>(&'a self, call: &'a Call) -> impl Iterator<Item = &'a Place> {
        self.written_formals
            .iter()
            .filter_map(|formal| call.arguments[formal.index()].addressed())
    }
}
