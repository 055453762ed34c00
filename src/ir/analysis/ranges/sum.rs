//! Sums of atoms, such as `2 * i - n + 1`, in true arithmetic, which does not wrap.

use crate::ir::expr::{Expr, Place};
use crate::lvm::typed::LocalId;
use crate::lvm::types::TypeId;

const MOST_TERMS: usize = 4;
const LARGEST_FACTOR: i128 = 1 << 20;

/// A value that the analysis does not look inside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Atom<'a> {
    Local(LocalId),
    /// Any other place.
    Place(&'a Place),
    /// The word that some arithmetic gives.
    Result(&'a Expr),
    /// Of a vector.
    Length(&'a Expr),
    /// 1 if the number is not zero, and else 0.
    IsNotZero(&'a Expr),
    /// 1 if the object passes the test for this class, and else 0.
    Isa(&'a Expr, TypeId),
}

impl<'a> Atom<'a> {
    pub fn of(place: &'a Place) -> Self {
        place.as_local().map_or(Self::Place(place), Self::Local)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term<'a> {
    pub factor: i128,
    pub atom: Atom<'a>,
}

#[derive(Clone, Debug, Default)]
pub struct Sum<'a> {
    /// No two have the same atom, and no factor is 0.
    pub terms: Vec<Term<'a>>,
    pub constant: i128,
}

impl<'a> Sum<'a> {
    pub fn constant(constant: i128) -> Self {
        Self {
            terms: Vec::new(),
            constant,
        }
    }

    pub fn atom(atom: Atom<'a>) -> Self {
        Self {
            terms: vec![Term { factor: 1, atom }],
            constant: 0,
        }
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn factor_of(&self, atom: Atom<'a>) -> i128 {
        self.terms
            .iter()
            .find(|term| term.atom == atom)
            .map_or(0, |term| term.factor)
    }

    /// `self + factor * other`, unless that is too large to be worth keeping.
    pub fn plus(&self, factor: i128, other: &Self) -> Option<Self> {
        let mut sum = self.clone();
        sum.constant = sum
            .constant
            .checked_add(factor.checked_mul(other.constant)?)?;
        for &Term { factor: own, atom } in &other.terms {
            match sum.terms.iter_mut().find(|term| term.atom == atom) {
                Some(term) => term.factor += factor * own,
                None => sum.terms.push(Term {
                    factor: factor * own,
                    atom,
                }),
            }
        }
        sum.terms.retain(|term| term.factor != 0);
        let is_small = sum.terms.len() <= MOST_TERMS
            && sum
                .terms
                .iter()
                .all(|term| term.factor.abs() <= LARGEST_FACTOR)
            && sum.constant.unsigned_abs() <= (LARGEST_FACTOR as u128) << 64;
        is_small.then_some(sum)
    }

    pub fn has_same_terms(&self, other: &Self) -> bool {
        self.terms.len() == other.terms.len()
            && self.terms.iter().all(|term| other.terms.contains(term))
    }
}
