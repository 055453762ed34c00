//! Finds the corner of a local array or table that a call may read, as in a table for two words of unknown length.
//!
//! The range analysis bounds each index that is read by something that does not change during the call. Only the
//! elements up to those bounds need be zero.
//!
//! ```text
//! for i := 1 to n: table[i] := table[i - 1] + 1       =>       clear table[..n]
//! ```

use std::cell::RefCell;

use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::ranges::{Atom, Facts, Flow, Sum};
use crate::ir::expr::{Expr, Mode, Place, Root, Selector};
use crate::ir::model::{Position, Procedure, Program};
use crate::ir::walk::{Access, Walk};
use crate::lvm::typed::LocalId;
use crate::lvm::types::TypeId;
use crate::machine::Arithmetic;

/// Rows and columns. An element that is an array in its turn is zeroed whole.
const MOST_DIMENSIONS: usize = 2;
/// Each is zeroed by a statement of its own.
const MOST_CORNERS: usize = 4;
/// Each takes a search of the procedure.
const MOST_BASES: usize = 16;
/// A base and an offset below this can wrap only to a negative index, which stands for the whole array.
const LARGEST_OFFSET: i128 = 1 << 20;

/// The last index that may be read: `base + offset`, or else a constant.
#[derive(Clone, PartialEq)]
struct Bound {
    base: Option<Expr>,
    offset: i64,
}

/// A bound for the first dimension, and perhaps one for the second.
type Corner = Vec<Bound>;

pub struct Finder<'a> {
    program: &'a Program,
    procedure: &'a Procedure,
    aliases: AliasesIn<'a>,
    /// It is in no loop, and comes before every mention of the array.
    zeroed_at: Position,
    /// The values that have been tried as bases, and whether each stays the same from there on.
    tried: RefCell<Vec<(Expr, bool)>>,
}

impl<'a> Finder<'a> {
    pub fn new(
        program: &'a Program,
        procedure: &'a Procedure,
        aliases: AliasesIn<'a>,
        zeroed_at: Position,
    ) -> Self {
        Self {
            program,
            procedure,
            aliases,
            zeroed_at,
            tried: RefCell::default(),
        }
    }

    /// The last indices of some corners that together cover all that is read. `None` if that may be anything.
    pub fn corners(&self, array: LocalId, flow: &Flow<'a>) -> Option<Vec<Vec<Expr>>> {
        let mut corners = Vec::new();
        for (id, block) in self.procedure.blocks.with_ids() {
            let Some(mut facts) = flow.at_entry(id) else {
                continue;
            };
            for statement in &block.statements {
                self.cover_reads(statement, array, &facts, &mut corners)?;
                facts.step(statement);
            }
            if let Some(condition) = block.condition() {
                self.cover_reads(condition, array, &facts, &mut corners)?;
            }
        }
        let spelt = |corner: Corner| corner.into_iter().map(|bound| self.spell(bound)).collect();
        (!corners.is_empty()).then(|| corners.into_iter().map(spelt).collect())
    }

    /// To take the address of an element counts as reading it.
    fn cover_reads(
        &self,
        code: &'a impl Walk,
        array: LocalId,
        facts: &Facts<'a>,
        corners: &mut Vec<Corner>,
    ) -> Option<()> {
        let mut reads = Vec::new();
        code.visit_places(|place, access| {
            if place.root == Root::Local(array) && access != Access::Write {
                reads.push(place);
            }
        });
        for place in reads {
            let selectors = place.path.iter().take(MOST_DIMENSIONS);
            let corner: Corner = selectors.map_while(|it| self.bound(it, facts)).collect();
            if corner.is_empty() {
                return None;
            }
            add(corners, corner);
        }
        (corners.len() <= MOST_CORNERS).then_some(())
    }

    /// `None` if the selector is a field's, or no bound is known that leaves much out.
    fn bound(&self, selector: &'a Selector, facts: &Facts<'a>) -> Option<Bound> {
        let Selector::Index { owner, index } = selector else {
            return None;
        };
        let half = i128::from(self.program.types.count(*owner) / 2);
        let as_bound = |sum: &Sum<'a>| {
            let base = match sum.terms[..] {
                [] if sum.constant < half => None,
                [only] if only.factor == 1 && only.partner.is_none() => {
                    self.base(only.atom).map(Some)?
                }
                _ => return None,
            };
            // With no negative offset, an empty word does not pass for a sum that has wrapped.
            let offset = sum.constant.max(0);
            (offset < LARGEST_OFFSET).then_some(Bound {
                base,
                offset: offset as i64,
            })
        };
        let is_fixed = |atom| self.base(atom).is_some();
        let is_of_use = |sum: &Sum<'a>| as_bound(sum).is_some();
        let sum = facts.fixed_bound(&facts.value(index).sum, &is_fixed, &|_| true, &is_of_use)?;
        as_bound(&sum)
    }

    /// The atom, if it can be read where the array is zeroed, and keeps its value from there on.
    fn base(&self, atom: Atom<'a>) -> Option<Expr> {
        let place = match atom {
            Atom::Local(local) => self.procedure.local(local),
            Atom::Place(place) if self.always_exists(place) => place.clone(),
            _ => return None,
        };
        let value = place.load();
        (place.ty == TypeId::INTEGER && self.stays_the_same(&value)).then_some(value)
    }

    /// Whether a place can be read with no check. A local record may not have been zeroed yet.
    fn always_exists(&self, place: &Place) -> bool {
        let has_root = match place.root {
            Root::Global(_) => true,
            Root::Target(holder) => self.procedure.is_formal(holder),
            Root::Local(_) | Root::Object { .. } => false,
        };
        has_root && place.operands().next().is_none()
    }

    fn stays_the_same(&self, value: &Expr) -> bool {
        let mut tried = self.tried.borrow_mut();
        if let Some(&(_, stays)) = tried.iter().find(|(known, _)| known == value) {
            return stays;
        }
        if tried.len() == MOST_BASES {
            return false;
        }
        let changes = self
            .procedure
            .statements_from(self.zeroed_at)
            .any(|statement| self.aliases.may_affect(statement, value));
        tried.push((value.clone(), !changes));
        !changes
    }

    fn spell(&self, bound: Bound) -> Expr {
        let offset = Expr::integer(bound.offset);
        match bound.base {
            None => offset,
            Some(base) if bound.offset == 0 => base,
            Some(base) => Expr::binary(
                Arithmetic::Add,
                Mode::Wrapping,
                base,
                offset,
                self.program.word,
            ),
        }
    }
}

/// Two corners with the same bases become one, with the larger offsets.
fn add(corners: &mut Vec<Corner>, new: Corner) {
    let bases = |corner: &Corner| Vec::from_iter(corner.iter().map(|bound| bound.base.clone()));
    let Some(alike) = corners.iter_mut().find(|old| bases(old) == bases(&new)) else {
        return corners.push(new);
    };
    for (old, new) in alike.iter_mut().zip(new) {
        old.offset = old.offset.max(new.offset);
    }
}
