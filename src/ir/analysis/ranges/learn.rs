//! How a branch or a statement changes the facts.

use super::evaluate::{Value, is_counted, is_long};
use super::facts::{Facts, Relation};
use super::interval::Interval;
use super::sum::{Atom, Sum, Term};
use super::summaries::Subject;
use crate::ir::expr::{Check, Condition, Expr, Mode, Place};
use crate::ir::model::{Operation, Statement, StatementKind};
use crate::lvm::types::TypeId;
use crate::machine::{Comparison, Constant};

impl<'a> Facts<'a> {
    /// Adds that a condition has come out as `outcome`.
    pub fn assume(&mut self, condition: &'a Condition, outcome: bool) {
        match (condition, outcome) {
            _ if self.is_impossible => {}
            (Condition::Guard(_, inner) | Condition::Checked { test: inner, .. }, _) => {
                self.assume(inner, outcome)
            }
            (Condition::AtEnd(_), _) => {}
            (Condition::Not(inner), _) => self.assume(inner, !outcome),
            (Condition::And(first, second), true) | (Condition::Or(first, second), false) => {
                self.assume(first, outcome);
                self.assume(second, outcome);
            }
            (Condition::And(first, second), false) | (Condition::Or(first, second), true) => {
                self.assume_either(first, second, outcome);
            }
            (Condition::Isa { object, class }, _) => {
                self.bound_atom(Atom::Isa(object, *class), Interval::exactly(outcome))
            }
            (
                &Condition::Compare {
                    operand,
                    comparison,
                    ref left,
                    ref right,
                },
                _,
            ) => {
                let comparison = if outcome {
                    comparison
                } else {
                    comparison.opposite()
                };
                if is_counted(operand, left, right) {
                    self.assume_comparison(left, comparison, right);
                }
                let is_zero =
                    right.as_integer() == Some(0) || *right == Expr::Constant(Constant::Real(0.0));
                if comparison == Comparison::NotEqual && is_zero {
                    self.bound_atom(Atom::IsNotZero(left), Interval::ONE);
                }
            }
        }
    }

    fn assume_either(&mut self, first: &'a Condition, second: &'a Condition, outcome: bool) {
        let mut by_second = self.clone();
        by_second.assume(second, outcome);
        self.assume(first, outcome);
        if self.is_impossible {
            *self = by_second;
        } else if by_second.is_possible() {
            self.join(&by_second, Interval::hull);
        }
    }

    fn assume_comparison(&mut self, left: &'a Expr, comparison: Comparison, right: &'a Expr) {
        let left_value = self.value(left);
        let right_value = self.value(right);
        let known = self.difference(&left_value, &right_value);
        if known.compared_with_zero(comparison) == Some(false) {
            self.is_impossible = true;
            return;
        }
        let difference = match comparison {
            Comparison::Equal => Interval::ZERO,
            Comparison::Less => Interval::at_most(-1),
            Comparison::LessOrEqual => Interval::at_most(0),
            Comparison::Greater => Interval::at_least(1),
            Comparison::GreaterOrEqual => Interval::at_least(0),
            // An interval can lose only an end.
            Comparison::NotEqual => match known {
                Interval { low: 0, .. } => Interval::at_least(1),
                Interval { high: 0, .. } => Interval::at_most(-1),
                _ => return,
            },
        };
        self.bound(left, &left_value, right_value.interval.plus(difference));
        self.bound(
            right,
            &right_value,
            left_value.interval.plus(difference.times(-1)),
        );
        self.bound_difference(&left_value, &right_value, difference);
    }

    fn bound_difference(&mut self, left: &Value<'a>, right: &Value<'a>, interval: Interval) {
        if let Some(sum) = left.sum.plus(-1, &right.sum) {
            self.bound_sum(&sum, interval);
        }
    }

    /// Adds that an expression, which has this value, is within bounds.
    fn bound(&mut self, expr: &'a Expr, value: &Value<'a>, interval: Interval) {
        if value.interval.is_within(interval) {
            return;
        }
        let interval = interval.meet(value.interval);
        self.bound_sum(&value.sum, interval);
        // `x + c` may have wrapped. But if taking `c` off again stays within a word, that is what `x` was.
        if let Some(sum) = expr.as_sum().filter(|sum| sum.mode == Mode::Wrapping)
            && let Some(amount) = sum.amount()
        {
            let before = interval.plus(Interval::exactly(-i128::from(amount)));
            if before.is_within(Interval::word(self.setting.program.word)) {
                self.bound(sum.left, &self.value(sum.left), before);
            }
        }
    }

    /// Moves past a statement.
    pub fn step(&mut self, statement: &'a Statement) {
        match &statement.kind {
            _ if self.is_impossible => {}
            StatementKind::Check(check) if self.setting.learns_from_checks => {
                self.assume_passed(check)
            }
            StatementKind::Exit { .. } => self.is_impossible = true,
            _ if statement.target().is_some() || statement.as_call().is_some() => {
                self.store(statement)
            }
            _ => {}
        }
    }

    fn assume_passed(&mut self, check: &'a Check) {
        match check {
            Check::Range {
                value, low, high, ..
            } => self.bound(value, &self.value(value), Interval::new(*low, *high)),
            Check::Element { vector, index } => {
                let position = self.value(index);
                let length = self.atom(Atom::Length(vector));
                self.bound(index, &position, Interval::new(0, length.interval.high - 1));
                self.bound_difference(&position, &length, Interval::at_most(-1));
            }
            Check::NotNull { reference, .. } => {
                self.bound(reference, &self.value(reference), Interval::ONE)
            }
            Check::Divisor(divisor) if !self.passes(check) => {
                self.bound_atom(Atom::IsNotZero(divisor), Interval::ONE)
            }
            Check::Class { object, class } => {
                self.bound_atom(Atom::Isa(object, *class), Interval::ONE)
            }
            Check::Divisor(_) | Check::Depth(_) => {}
        }
    }

    /// The bounds of what a statement puts in its target, if facts can be about that, and for an assignment to an
    /// INTEGER, its sum.
    pub(super) fn stored(&self, statement: &'a Statement) -> Option<(Interval, Option<Sum<'a>>)> {
        let setting = &self.setting;
        let target = statement.target().filter(|it| setting.is_counted(it.ty))?;
        let mut assigned = None;
        let interval = match &statement.kind {
            StatementKind::Assign { value, .. } => {
                let Value { sum, interval } = self.value(value);
                assigned = (target.ty == TypeId::INTEGER).then_some(sum);
                interval
            }
            StatementKind::Clear { .. } => Interval::ZERO,
            StatementKind::Compute {
                operation: Operation::New(_) | Operation::NewVector { .. },
                ..
            } => Interval::ONE,
            StatementKind::Call(call) => {
                setting.summary(Subject::Result(setting.aliases.calls().leader(call.callee)))
            }
            _ => Interval::ANY,
        };
        Some((interval.meet(setting.range_of(target.ty)), assigned))
    }

    fn store(&mut self, statement: &'a Statement) {
        let aliases = self.setting.aliases;
        self.setting.budget.spend(2 * self.cost());
        // After `a[a[0]] := 1`, `a[a[0]]` may have another address.
        let target = statement
            .target()
            .filter(|target| !aliases.may_move(statement, target));
        let (interval, assigned) = target.and_then(|_| self.stored(statement)).unzip();
        let stored = target.zip(interval);
        let assigned = assigned.flatten();
        let mut stepped = None;
        if let (Some((target, _)), Some(sum)) = (stored, &assigned)
            && let Some(step) = self.increment(sum, target)
        {
            let atom = Atom::of(target);
            for relation in &mut self.relations {
                relation.interval = relation
                    .interval
                    .plus(step.times(relation.sum.factor_of(atom)));
            }
            stepped = Some(atom);
        } else if let Some((target, _)) = stored {
            self.hand_over_to_copy(Atom::of(target));
        }

        let procedure = self.setting.procedure;
        let is_affected = |atom: Atom<'a>| match atom {
            Atom::Local(local) => aliases.may_change(statement, &procedure.local(local)),
            Atom::Place(place) => {
                aliases.may_change(statement, place) || aliases.may_move(statement, place)
            }
            Atom::Result(expr)
            | Atom::Length(expr)
            | Atom::IsNotZero(expr)
            | Atom::Isa(expr, _) => aliases.may_affect(statement, expr),
        };
        self.atoms.retain(|&(atom, _)| !is_affected(atom));
        let survives = |term: &Term<'a>| {
            let is_stepped = term.partner.is_none() && Some(term.atom) == stepped;
            is_stepped || !term.atoms().any(is_affected)
        };
        self.relations
            .retain(|relation| relation.sum.terms.iter().all(survives));
        let Some((target, interval)) = stored else {
            return;
        };
        self.bound_stored(Atom::of(target), interval);
        if let Some(sum) = assigned.filter(|sum| !sum.atoms().any(is_affected)) {
            self.define(target, &sum);
        }
    }

    /// Restates the relations of an atom in terms of one that differs from it by a constant, if there is such a copy.
    /// So after `parent := child; child := 2 * parent`, what was known of `child` is still known of `parent`.
    fn hand_over_to_copy(&mut self, atom: Atom<'a>) {
        let is_copy = |relation: &Relation<'a>| {
            relation.interval.as_single().is_some()
                && relation.sum.atoms().count() == 2
                && relation.sum.factor_of(atom).abs() == 1
        };
        let Some(position) = self.relations.iter().rposition(is_copy) else {
            return;
        };
        let copy = self.relations.remove(position);
        let mentions = |relation: &mut Relation<'a>| relation.sum.factor_of(atom) != 0;
        let old = Vec::from_iter(self.relations.extract_if(.., mentions));
        for relation in old {
            let factor = -relation.sum.factor_of(atom) * copy.sum.factor_of(atom);
            if let Some(sum) = relation.sum.plus(factor, &copy.sum) {
                self.bound_sum(&sum, relation.interval.plus(copy.interval.times(factor)));
            }
        }
    }

    /// Adds that a local, which no relation speaks of, equals a sum.
    fn define(&mut self, target: &'a Place, sum: &Sum<'a>) {
        let is_long_result = |atom| matches!(atom, Atom::Result(expr) if is_long(expr));
        if target.as_local().is_none() || sum.terms.is_empty() || sum.atoms().any(is_long_result) {
            return;
        }
        if let Some(mut difference) = Sum::atom(Atom::of(target)).plus(-1, sum)
            && !self.setting.budget.is_spent()
        {
            let interval = Interval::exactly(-std::mem::take(&mut difference.constant));
            let mut definition = Relation::new(difference, interval);
            definition.is_definition = true;
            self.add_relation(definition);
        }
    }

    /// While the summaries are still growing, a cell's may not yet cover what is stored in it.
    fn bound_stored(&mut self, atom: Atom<'a>, interval: Interval) {
        if interval.is_within(self.atom_bounds(atom)) {
            self.bound_atom(atom, interval);
        }
    }

    /// How much an assignment of `sum` adds to its target, if it is like `i := i + k` and does not wrap.
    fn increment(&self, sum: &Sum<'a>, target: &'a Place) -> Option<Interval> {
        let atom = Atom::of(target);
        if sum.factor_of(atom) != 1 {
            return None;
        }
        Some(self.sum_bounds(&sum.plus(-1, &Sum::atom(atom))?, 1))
    }
}
