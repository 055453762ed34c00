//! Where the places of one procedure may lie.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use super::few::Few;
use crate::ir::expr::{Expr, Place, Root, Selector};
use crate::ir::model::{Procedure, Statement};
use crate::ir::walk::{Access, Walk};
use crate::lvm::typed::{GlobalId, LocalId};
use crate::lvm::types::{FieldId, TypeId, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Region {
    /// A variable of the current call.
    Local(LocalId),
    Global(GlobalId),
    Heap,
    /// Whatever the caller passed for this formal.
    Passed(LocalId),
}

/// What a place is directly a part of. Two places of one type that differ in this are two places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cell {
    Global(GlobalId),
    Field(TypeId, FieldId),
    /// Of this array or vector type.
    Element(TypeId),
    /// The whole of what a pointer of this type leads to.
    Pointee(TypeId),
}

impl Cell {
    /// `None` for a local, and for the whole of what a holder leads to, which could be any cell.
    pub fn of(place: &Place) -> Option<Self> {
        match (place.path.last(), &place.root) {
            (Some(&Selector::Field { owner, field }), _) => Some(Self::Field(owner, field)),
            (Some(&Selector::Index { owner, .. }), _) => Some(Self::Element(owner)),
            (None, &Root::Global(global)) => Some(Self::Global(global)),
            (None, &Root::Object { ty, .. }) => Some(Self::Pointee(ty)),
            (None, Root::Local(_) | Root::Target(_)) => None,
        }
    }
}

/// The place whose address a statement puts in memory, if it does.
pub fn escaping(statement: &Statement) -> Option<&Place> {
    let (target, value) = statement.as_assignment()?;
    value.addressed().filter(|_| target.as_local().is_none())
}

#[derive(Default)]
pub struct Regions {
    /// The locals whose address, or that of a part of them, is taken.
    pub addressed: BTreeSet<LocalId>,
    /// Whether the procedure puts an address in memory, where any callee might find it.
    pub lets_an_address_escape: bool,
    /// Whether some holder may lead to any of a great many locals.
    pub has_many_candidates: bool,
    /// For each holder, all that was ever put in it, wherever in the procedure.
    holders: BTreeMap<LocalId, Few<Region>>,
}

impl Regions {
    pub fn new(procedure: &Procedure, types: &Types, most: usize) -> Self {
        let mut regions = Self::default();
        procedure.visit_places(|place, access| {
            if let (&Root::Local(local), Access::Address) = (&place.root, access) {
                regions.addressed.insert(local);
            }
        });
        for (local, variable) in procedure.variables.iter_enumerated() {
            if types.is_address(variable.ty) {
                let start = if procedure.is_formal(local) {
                    Few::one(Region::Passed(local))
                } else {
                    Few::default()
                };
                regions.holders.insert(local, start);
            }
        }
        regions.follow_assignments(procedure, most);
        regions.has_many_candidates = regions.addressed.len() > most
            && regions.holders.values().any(|known| *known == Few::Any);
        regions.lets_an_address_escape = procedure
            .statements()
            .any(|statement| escaping(statement).is_some());
        regions
    }

    /// Each holder that a statement sets, with the address that it gets.
    fn assignments<'a>(&self, procedure: &'a Procedure) -> Vec<(LocalId, &'a Expr)> {
        let sets_holder = |statement: &'a Statement| {
            let (target, value) = statement.as_assignment()?;
            let holder = target.as_local()?;
            self.holders
                .contains_key(&holder)
                .then_some((holder, value))
        };
        procedure.statements().filter_map(sets_holder).collect()
    }

    fn follow_assignments(&mut self, procedure: &Procedure, most: usize) {
        let mut pending = self.assignments(procedure);
        let mut copies_of: BTreeMap<LocalId, Vec<_>> = BTreeMap::new();
        for &(holder, value) in &pending {
            if let Expr::AddressOf(Place {
                root: Root::Target(source),
                ..
            }) = value
            {
                copies_of.entry(*source).or_default().push((holder, value));
            }
        }
        while let Some((holder, value)) = pending.pop() {
            let mut grown = self.holders[&holder].clone();
            grown.add_all(&self.of_address(value));
            grown.give_up_past(most);
            if grown != self.holders[&holder] {
                self.holders.insert(holder, grown);
                pending.extend(copies_of.get(&holder).into_iter().flatten());
            }
        }
    }

    /// For each holder, those of some `locals` that it may lead to. This never gives up, so they had better be few.
    /// Given only a part of a procedure, it knows only the addresses that the holders get in that part.
    pub fn targets_among(
        &self,
        procedure: &Procedure,
        locals: &BTreeSet<LocalId>,
    ) -> BTreeMap<LocalId, BTreeSet<LocalId>> {
        let mut pending = Vec::new();
        let mut copies_of: BTreeMap<LocalId, Vec<LocalId>> = BTreeMap::new();
        for (holder, value) in self.assignments(procedure) {
            match value.addressed().map(|place| &place.root) {
                Some(Root::Local(local)) => {
                    pending.extend(locals.get(local).map(|&it| (holder, it)))
                }
                Some(Root::Global(_) | Root::Object { .. }) => {}
                Some(Root::Target(source)) if self.holders.contains_key(source) => {
                    copies_of.entry(*source).or_default().push(holder);
                }
                // An address that has been in memory could be any.
                _ => pending.extend(locals.iter().map(|&local| (holder, local))),
            }
        }
        let mut targets =
            BTreeMap::from_iter(self.holders.keys().map(|&holder| (holder, BTreeSet::new())));
        while let Some((holder, local)) = pending.pop() {
            if targets.entry(holder).or_default().insert(local) {
                let copies = copies_of.get(&holder).into_iter().flatten();
                pending.extend(copies.map(|&copy| (copy, local)));
            }
        }
        targets
    }

    pub fn of(&self, place: &Place) -> Cow<'_, Few<Region>> {
        Cow::Owned(match place.root {
            Root::Local(local) => Few::one(Region::Local(local)),
            Root::Global(global) => Few::one(Region::Global(global)),
            Root::Object { .. } => Few::one(Region::Heap),
            Root::Target(holder) => match self.holders.get(&holder) {
                Some(known) => return Cow::Borrowed(known),
                None => Few::Any,
            },
        })
    }

    /// An address that has been in memory could be any.
    fn of_address(&self, address: &Expr) -> Cow<'_, Few<Region>> {
        match address.addressed() {
            Some(place) => self.of(place),
            None => Cow::Owned(Few::Any),
        }
    }

    /// Whether a place lies in a local that nothing but its own name can reach.
    pub fn is_private(&self, place: &Place) -> bool {
        matches!(place.root, Root::Local(local) if !self.addressed.contains(&local))
    }
}
