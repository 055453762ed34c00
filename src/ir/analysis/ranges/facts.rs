//! What is known at one point of a procedure, and how it is joined with what is known on another path.

use std::rc::Rc;

use super::interval::Interval;
use super::sum::{Atom, Sum, Term};
use super::summaries::{Subject, Summaries};
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::budget::Budget;
use crate::ir::model::{Procedure, Program};
use crate::lvm::types::{ProcedureId, TypeId};
use crate::machine::Arithmetic;

/// Two atoms are multiplied in a sum only where each is known to be within this, so no sum is ever very large.
pub const MULTIPLIABLE: Interval = Interval {
    low: -(1 << 32),
    high: 1 << 32,
};

/// What it costs to work out one sum, against 1 to look at a fact.
pub const STEPS_PER_SUM: usize = 30;

/// What the facts of one procedure are read against.
#[derive(Clone)]
pub struct Setting<'a> {
    pub program: &'a Program,
    pub procedure: &'a Procedure,
    pub leader: ProcedureId,
    pub aliases: AliasesIn<'a>,
    /// `None` if they are not to be relied on.
    pub summaries: Option<&'a Summaries>,
    /// The most facts of each kind that are kept. The oldest go first.
    pub capacity: usize,
    /// Whether a check that has passed adds a fact.
    pub learns_from_checks: bool,
    /// Once this is spent, no relation is added or searched.
    pub budget: Rc<Budget>,
}

impl Setting<'_> {
    /// The values of a type. Types that are not counted with have all.
    pub fn range_of(&self, ty: TypeId) -> Interval {
        let types = &self.program.types;
        match ty {
            TypeId::CHAR => Interval::new(0, u8::MAX),
            _ if types.is_byte(ty) || types.is_reference(ty) => Interval::TRUTH,
            _ => Interval::word(self.program.word),
        }
    }

    pub fn is_counted(&self, ty: TypeId) -> bool {
        matches!(ty, TypeId::INTEGER | TypeId::BOOLEAN | TypeId::CHAR)
            || self.program.types.is_reference(ty)
    }

    pub fn summary(&self, subject: Subject) -> Interval {
        self.summaries
            .map_or(Interval::ANY, |summaries| summaries.get(subject))
    }

    /// The bounds of an atom wherever it stands.
    fn bounds(&self, atom: Atom<'_>) -> Interval {
        match atom {
            Atom::Local(local) => self.range_of(self.procedure.variables[local].ty),
            Atom::Place(place) => match self.aliases.plain_cell(place) {
                Some(cell) => self
                    .range_of(place.ty)
                    .meet(self.summary(Subject::Cell(cell))),
                None => self.range_of(place.ty),
            },
            Atom::Result(_) => Interval::word(self.program.word),
            Atom::Length(_) => Interval::new(0, self.program.word.max()),
            Atom::IsNotZero(_) | Atom::Isa(..) => Interval::TRUTH,
        }
    }
}

/// That a sum of more than one atom, with no constant, is within bounds.
#[derive(Clone)]
pub struct Relation<'a> {
    pub sum: Rc<Sum<'a>>,
    pub interval: Interval,
    /// It comes from an assignment, whose target is its first term.
    pub is_definition: bool,
    /// That of the sum.
    signature: u64,
}

impl<'a> Relation<'a> {
    pub fn new(sum: Sum<'a>, interval: Interval) -> Self {
        Self {
            signature: sum.signature(),
            sum: Rc::new(sum),
            interval,
            is_definition: false,
        }
    }

    fn has_same_terms(&self, other: &Self) -> bool {
        self.signature == other.signature && self.sum.has_same_terms(&other.sum)
    }
}

#[derive(Clone)]
pub struct Facts<'a> {
    pub(super) setting: Rc<Setting<'a>>,
    pub(super) atoms: Vec<(Atom<'a>, Interval)>,
    pub(super) relations: Vec<Relation<'a>>,
    /// The facts contradict one another, so no run gets here.
    pub(super) is_impossible: bool,
}

impl<'a> Facts<'a> {
    pub(super) fn nothing(setting: Rc<Setting<'a>>) -> Self {
        Self {
            setting,
            atoms: Vec::new(),
            relations: Vec::new(),
            is_impossible: false,
        }
    }

    pub fn is_possible(&self) -> bool {
        !self.is_impossible
    }

    /// Each thing that is bounded, with its bounds.
    pub fn list(&self) -> Vec<(Sum<'a>, Interval)> {
        let atoms = self
            .atoms
            .iter()
            .map(|&(atom, interval)| (Sum::atom(atom), interval));
        let relations = self
            .relations
            .iter()
            .map(|relation| ((*relation.sum).clone(), relation.interval));
        atoms.chain(relations).collect()
    }

    pub fn atom_bounds(&self, atom: Atom<'a>) -> Interval {
        match self.atoms.iter().find(|(known, _)| *known == atom) {
            Some(&(_, interval)) => interval,
            None => self.setting.bounds(atom),
        }
    }

    /// Whether each factor of the products in a sum is known to be small enough for `term_bounds`.
    fn can_multiply(&self, sum: &Sum<'a>) -> bool {
        let products = sum.terms.iter().filter(|term| term.partner.is_some());
        let mut factors = products.flat_map(Term::atoms);
        factors.all(|atom| self.atom_bounds(atom).is_within(MULTIPLIABLE))
    }

    fn term_bounds(&self, term: &Term<'a>) -> Interval {
        let Some(partner) = term.partner else {
            return self.atom_bounds(term.atom).times(term.factor);
        };
        let bounds = |atom| self.atom_bounds(atom).meet(MULTIPLIABLE);
        let product = bounds(term.atom).apply(Arithmetic::Multiply, bounds(partner));
        product.times(term.factor)
    }

    /// The bounds of a sum. Up to `depth` relations are taken out of it, and the rest is bounded atom by atom.
    pub(super) fn sum_bounds(&self, sum: &Sum<'a>, depth: usize) -> Interval {
        let mut bounds = Interval::exactly(sum.constant);
        for term in &sum.terms {
            bounds = bounds.plus(self.term_bounds(term));
        }
        if depth == 0 || !self.setting.budget.spend(self.relations.len()) {
            return bounds;
        }
        let signature = sum.signature();
        for relation in self
            .relations
            .iter()
            .filter(|it| it.signature & signature != 0)
        {
            self.setting.budget.spend(STEPS_PER_SUM);
            let Some(factor) = cancelling_factor(sum, &relation.sum) else {
                continue;
            };
            let Some(rest) = sum.plus(-factor, &relation.sum) else {
                continue;
            };
            // Only a rest that is no longer than the sum is worth a further search.
            let rest_depth = if rest.terms.len() <= sum.terms.len() {
                depth - 1
            } else {
                0
            };
            bounds = bounds.meet(
                relation
                    .interval
                    .times(factor)
                    .plus(self.sum_bounds(&rest, rest_depth)),
            );
        }
        bounds
    }

    /// Adds that an atom is within bounds.
    pub(super) fn bound_atom(&mut self, atom: Atom<'a>, interval: Interval) {
        let known = self.atom_bounds(atom);
        if known.is_within(interval) {
            return;
        }
        let narrowed = known.meet(interval);
        if narrowed.is_empty() {
            self.is_impossible = true;
            return;
        }
        self.atoms.retain(|(other, _)| *other != atom);
        if self.atoms.len() == self.setting.capacity {
            self.atoms.remove(0);
        }
        self.atoms.push((atom, narrowed));
    }

    /// Adds that a sum is within bounds.
    pub(super) fn bound_sum(&mut self, sum: &Sum<'a>, interval: Interval) {
        let interval = interval.plus(Interval::exactly(-sum.constant));
        match sum.terms[..] {
            [] => self.is_impossible |= !interval.contains(0),
            [only] if only.partner.is_none() => {
                self.bound_atom(only.atom, interval.before_times(only.factor))
            }
            _ if self.setting.budget.spend(self.relations.len()) => {
                let terms = sum.terms.clone();
                self.add_relation(Relation::new(Sum { terms, constant: 0 }, interval));
            }
            _ => {}
        }
    }

    pub(super) fn add_relation(&mut self, mut added: Relation<'a>) {
        let same = self
            .relations
            .iter()
            .position(|old| old.has_same_terms(&added));
        if let Some(position) = same {
            added.interval = added
                .interval
                .meet(self.relations.remove(position).interval);
        } else if self.relations.len() == self.setting.capacity {
            self.relations.remove(0);
        }
        self.is_impossible |= added.interval.is_empty();
        self.relations.push(added);
    }

    /// What it costs to go through all the facts.
    pub(super) fn cost(&self) -> usize {
        STEPS_PER_SUM + 4 * (self.atoms.len() + self.relations.len())
    }

    /// Keeps only what also holds on another path, and tells whether anything was lost.
    pub(super) fn join(&mut self, other: &Self, cover: fn(Interval, Interval) -> Interval) -> bool {
        let setting = &self.setting;
        setting.budget.spend(2 * self.cost());
        let mut has_changed = false;
        self.atoms.retain_mut(|(atom, interval)| {
            let widest = setting.bounds(*atom);
            let joined = cover(*interval, other.atom_bounds(*atom)).meet(widest);
            has_changed |= joined != *interval;
            *interval = joined;
            joined != widest
        });
        let mut relations = std::mem::take(&mut self.relations);
        relations.retain_mut(|own| {
            let same = other
                .relations
                .iter()
                .find(|relation| relation.has_same_terms(own));
            let Relation { sum, interval, .. } = own;
            if same.is_none() && !other.can_multiply(sum) {
                has_changed = true;
                return false;
            }
            let arriving =
                same.map_or_else(|| other.sum_bounds(sum, 0), |relation| relation.interval);
            let joined = cover(*interval, arriving);
            if joined == *interval {
                return true;
            }
            has_changed = true;
            *interval = joined;
            // One that says no more than its atoms do would only cost time in every search.
            !self.sum_bounds(sum, 0).is_within(joined)
        });
        self.relations = relations;
        has_changed
    }
}

/// How many times `part` must be taken from `sum` for one of their common atoms to cancel.
fn cancelling_factor<'a>(sum: &Sum<'a>, part: &Sum<'a>) -> Option<i128> {
    part.terms.iter().find_map(|term| {
        let wanted = sum.terms.iter().find(|like| like.is_like(term))?.factor;
        (wanted % term.factor == 0).then(|| wanted / term.factor)
    })
}
