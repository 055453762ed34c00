//! Bounds a sum from above by eliminating its atoms, one relation at a time, as Fourier and Motzkin did.
//!
//! With `t = y * w + x`, `x <= w - 1`, `y <= last` and `w >= 0`, each of these is at most the next:
//!
//! ```text
//! t          y * w + x          y * w + w - 1          last * w + w - 1
//! ```
//!
//! The newest relations are tried first, since those are about the innermost loops.

use super::facts::{Facts, Relation, STEPS_PER_SUM};
use super::sum::{Atom, Sum, Term};
use crate::machine::Arithmetic;

/// How many sums one search may look at.
const MOST_STEPS: usize = 200;
/// A relation says nothing of use with a bound beyond this.
const FARTHEST_BOUND: i128 = 1 << 60;

struct Search<'s, 'a, Found> {
    facts: &'s Facts<'a>,
    is_fixed: &'s dyn Fn(Atom<'a>) -> bool,
    /// Gives what is sought, if it can be had from this bound.
    finish: &'s dyn Fn(&Sum<'a>) -> Option<Found>,
    steps_left: usize,
}

impl<'a, Found> Search<'_, 'a, Found> {
    /// Eliminates all that it can, and then less and less, until a bound will do.
    fn run(&mut self, sum: &Sum<'a>, relations: &[&Relation<'a>]) -> Option<Found> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        self.facts
            .setting
            .budget
            .spend(STEPS_PER_SUM + 4 * relations.len())
            .then_some(())?;
        for (position, relation) in relations.iter().enumerate().rev() {
            for larger in self.eliminations(sum, relation) {
                if let Some(found) = self.run(&larger, &relations[..position]) {
                    return Some(found);
                }
            }
        }
        (self.finish)(sum)
    }

    /// The bounds that come of cancelling one term of the sum with the relation.
    fn eliminations(&self, sum: &Sum<'a>, relation: &Relation<'a>) -> Vec<Sum<'a>> {
        let mut pivots = &relation.sum.terms[..];
        // To go from a variable to one that was worked out from it would only lead away.
        if relation.is_definition && !(self.is_fixed)(pivots[0].atom) {
            pivots = &pivots[..1];
        }
        let mut found = Vec::new();
        for pivot in pivots {
            for term in &sum.terms {
                let Some(partner) = partner_for(pivot, term) else {
                    continue;
                };
                if term.factor % pivot.factor == 0 && !pivot.atoms().all(self.is_fixed) {
                    let factor = term.factor / pivot.factor;
                    found.extend(self.facts.add_slack(sum, relation, factor, partner));
                }
            }
        }
        found
    }
}

/// What else `pivot` must be multiplied by, if anything, to be like `term`. `None` if nothing will make it so.
fn partner_for<'a>(pivot: &Term<'a>, term: &Term<'a>) -> Option<Option<Atom<'a>>> {
    if pivot.partner.is_some() {
        return pivot.is_like(term).then_some(None);
    }
    let (_, partner) = term.splits().find(|&(atom, _)| atom == pivot.atom)?;
    Some(partner)
}

impl<'a> Facts<'a> {
    /// Whether the facts show that a sum is no greater than `limit`.
    pub(super) fn is_at_most(&self, sum: &Sum<'a>, limit: i128) -> bool {
        let mut search = Search {
            facts: self,
            is_fixed: &|_| false,
            finish: &|larger| self.highest(larger).filter(|&highest| highest <= limit),
            steps_left: MOST_STEPS,
        };
        let relations = Vec::from_iter(&self.relations);
        search.run(sum, &relations).is_some()
    }

    /// A sum of fixed atoms that is no less than `sum`, and is of use. A counter may give way to a constant bound.
    pub fn fixed_bound(
        &self,
        sum: &Sum<'a>,
        is_fixed: &dyn Fn(Atom<'a>) -> bool,
        is_counter: &dyn Fn(Atom<'a>) -> bool,
        is_of_use: &dyn Fn(&Sum<'a>) -> bool,
    ) -> Option<Sum<'a>> {
        let finish = |larger: &Sum<'a>| {
            let mut larger = larger.clone();
            while let Some((term, atom, partner)) = first_split(&larger, |atom| !is_fixed(atom)) {
                is_counter(atom).then_some(())?;
                larger = self.at_its_bound(&larger, &term, atom, partner)?;
            }
            is_of_use(&larger).then_some(larger)
        };
        let mut search = Search {
            facts: self,
            is_fixed,
            finish: &finish,
            steps_left: MOST_STEPS,
        };
        // Twice over, since an old relation may bring in an atom that a newer one bounds.
        let relations = Vec::from_iter(self.relations.iter().chain(&self.relations));
        search.run(sum, &relations)
    }

    /// `sum + factor * partner * (bound - relation)`, with the bound that keeps what is added from being negative.
    fn add_slack(
        &self,
        sum: &Sum<'a>,
        relation: &Relation<'a>,
        factor: i128,
        partner: Option<Atom<'a>>,
    ) -> Option<Sum<'a>> {
        let is_exact = relation.interval.as_single().is_some();
        let may_be_negative = partner.is_some_and(|partner| self.atom_bounds(partner).low < 0);
        let bound = if factor > 0 {
            relation.interval.high
        } else {
            relation.interval.low
        };
        if (may_be_negative && !is_exact) || bound.unsigned_abs() > FARTHEST_BOUND.unsigned_abs() {
            return None;
        }
        let slack = Sum::constant(bound).plus(-1, &relation.sum)?;
        match partner {
            Some(partner) => sum.plus(factor, &slack.times(&Sum::atom(partner))?),
            None => sum.plus(factor, &slack),
        }
    }

    /// The sum, with one atom of one term at the constant bound that makes that term greatest.
    fn at_its_bound(
        &self,
        sum: &Sum<'a>,
        term: &Term<'a>,
        atom: Atom<'a>,
        partner: Option<Atom<'a>>,
    ) -> Option<Sum<'a>> {
        let bounds = Relation::new(Sum::atom(atom), self.atom_bounds(atom));
        self.add_slack(sum, &bounds, term.factor, partner)
    }

    /// The most that a sum can be by the bounds of its atoms. For `i * w - 2 * w` that is 0, if `i <= 2` and `w >= 0`.
    fn highest(&self, sum: &Sum<'a>) -> Option<i128> {
        let Some(product) = sum.terms.iter().find(|term| term.partner.is_some()) else {
            return Some(self.sum_bounds(sum, 0).high);
        };
        let linear = product
            .splits()
            .filter_map(|(atom, partner)| self.at_its_bound(sum, product, atom, partner));
        let least = linear.filter_map(|larger| self.highest(&larger)).min();
        least.or_else(|| {
            let bounds = self.atom_bounds(product.atom);
            let bounds = bounds.apply(Arithmetic::Multiply, self.atom_bounds(product.partner?));
            let ends = [bounds.low, bounds.high].map(|end| end.checked_mul(product.factor));
            let rest = self.highest(&sum.plus(-1, &Sum::term(*product))?)?;
            ends[0]?.max(ends[1]?).checked_add(rest)
        })
    }
}

/// The first atom of a sum that passes a test, with its term and its partner there.
fn first_split<'a>(
    sum: &Sum<'a>,
    test: impl Fn(Atom<'a>) -> bool,
) -> Option<(Term<'a>, Atom<'a>, Option<Atom<'a>>)> {
    sum.terms.iter().find_map(|term| {
        let (atom, partner) = term.splits().find(|&(atom, _)| test(atom))?;
        Some((*term, atom, partner))
    })
}
