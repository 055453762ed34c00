//! Sums of atoms and of products of two, such as `2 * i + row * width - 1`, in true arithmetic, which does not wrap.

use crate::ir::expr::{Expr, Place, Root};
use crate::lvm::typed::LocalId;
use crate::lvm::types::TypeId;

const MOST_TERMS: usize = 8;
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

    /// One bit of 64, which is the same for equal atoms.
    fn signature(self) -> u64 {
        let number = match self {
            Self::Local(local) => local.index(),
            Self::Place(place) => match place.root {
                Root::Local(local) | Root::Target(local) => local.index(),
                Root::Global(global) => 32 + global.index(),
                Root::Object { .. } => 62,
            },
            _ => 63,
        };
        1 << (number % 64)
    }
}

/// `factor * atom`, or `factor * atom * partner`.
#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    pub factor: i128,
    pub atom: Atom<'a>,
    pub partner: Option<Atom<'a>>,
}

impl<'a> Term<'a> {
    pub fn atoms(&self) -> impl Iterator<Item = Atom<'a>> + use<'a> {
        [self.atom].into_iter().chain(self.partner)
    }

    /// Each of its atoms, with the other one if there are two.
    pub fn splits(&self) -> impl Iterator<Item = (Atom<'a>, Option<Atom<'a>>)> + use<'a> {
        let swapped = self.partner.map(|partner| (partner, Some(self.atom)));
        [(self.atom, self.partner)].into_iter().chain(swapped)
    }

    /// Whether the two differ at most in their factors.
    pub fn is_like(&self, other: &Self) -> bool {
        match (self.partner, other.partner) {
            (None, None) => self.atom == other.atom,
            (Some(_), Some(_)) => self
                .splits()
                .any(|split| split == (other.atom, other.partner)),
            _ => false,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sum<'a> {
    /// No two are alike, and no factor is 0.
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
        Self::term(Term {
            factor: 1,
            atom,
            partner: None,
        })
    }

    pub fn term(term: Term<'a>) -> Self {
        Self {
            terms: vec![term],
            constant: 0,
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom<'a>> {
        self.terms.iter().flat_map(Term::atoms)
    }

    /// A Bloom filter of the atoms: two sums whose signatures share no bit share no atom.
    pub fn signature(&self) -> u64 {
        self.atoms().fold(0, |bits, atom| bits | atom.signature())
    }

    /// The factor of the term that is this atom alone.
    pub fn factor_of(&self, atom: Atom<'a>) -> i128 {
        self.terms
            .iter()
            .find(|term| term.partner.is_none() && term.atom == atom)
            .map_or(0, |term| term.factor)
    }

    /// `self + factor * other`, unless that is too large to be worth keeping.
    pub fn plus(&self, factor: i128, other: &Self) -> Option<Self> {
        let mut sum = Self {
            terms: Vec::with_capacity(self.terms.len() + other.terms.len()),
            constant: self
                .constant
                .checked_add(factor.checked_mul(other.constant)?)?,
        };
        sum.terms.extend(&self.terms);
        for added in &other.terms {
            let factor = factor.checked_mul(added.factor)?;
            match sum.terms.iter_mut().find(|term| term.is_like(added)) {
                Some(term) => term.factor = term.factor.checked_add(factor)?,
                None => sum.terms.push(Term { factor, ..*added }),
            }
        }
        sum.terms.retain(|term| term.factor != 0);
        let is_small = sum.terms.len() <= MOST_TERMS
            && sum
                .terms
                .iter()
                .all(|term| (-LARGEST_FACTOR..=LARGEST_FACTOR).contains(&term.factor))
            && sum.constant.unsigned_abs() <= (LARGEST_FACTOR as u128) << 64;
        is_small.then_some(sum)
    }

    /// The product, multiplied out, unless it is too large or would have three atoms in a term.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let mut product = Self::default().plus(other.constant, self)?;
        for right in &other.terms {
            product = product.plus(self.constant, &Self::term(*right))?;
            for left in &self.terms {
                if left.partner.is_some() || right.partner.is_some() {
                    return None;
                }
                let term = Term {
                    partner: Some(right.atom),
                    ..*left
                };
                product = product.plus(right.factor, &Self::term(term))?;
            }
        }
        Some(product)
    }

    pub fn has_same_terms(&self, other: &Self) -> bool {
        let is_in_other = |term: &Term<'a>| {
            let mut others = other.terms.iter();
            others.any(|it| it.factor == term.factor && it.is_like(term))
        };
        self.terms.len() == other.terms.len() && self.terms.iter().all(is_in_other)
    }
}
