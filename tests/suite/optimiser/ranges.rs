//! The arithmetic under the range analysis, against plain numbers, and the order in which it visits procedures.

use luca2c::WordSize;
use luca2c::internals::Arithmetic;
use luca2c::internals::ir::analysis::ranges::agenda::Agenda;
use luca2c::internals::ir::analysis::ranges::{Atom, Interval, Sum, sum::Term, summaries::Subject};
use luca2c::internals::lvm::typed::LocalId;
use luca2c::internals::lvm::types::ProcedureId;

fn small_intervals() -> impl Iterator<Item = Interval> {
    (-5..=5).flat_map(|low| (low..=5).map(move |high| Interval::new(low, high)))
}

#[test]
fn every_result_of_an_operation_is_in_its_interval() {
    for (left, right) in
        small_intervals().flat_map(|left| small_intervals().map(move |right| (left, right)))
    {
        for op in Arithmetic::ALL {
            let pairs =
                (left.low..=left.high).flat_map(|a| (right.low..=right.high).map(move |b| (a, b)));
            for result in
                pairs.filter_map(|(a, b)| op.on_integers(a as i64, b as i64, WordSize::Bits64))
            {
                assert!(
                    left.apply(op, right).contains(result.into()),
                    "{left:?} {op:?} {right:?}"
                );
            }
        }
    }
}

#[test]
fn undoing_a_multiplication_is_exact() {
    for interval in small_intervals() {
        for factor in [-3, -2, -1, 1, 2, 3] {
            for value in -6..=6 {
                assert_eq!(
                    interval.before_times(factor).contains(value),
                    interval.contains(value * factor)
                );
            }
        }
    }
}

fn sum(factors: [i128; 3]) -> Sum<'static> {
    let variable = |number| Sum::atom(Atom::Local(LocalId::new(number)));
    let partial = Sum::constant(factors[2]).plus(factors[0], &variable(0));
    partial.unwrap().plus(factors[1], &variable(1)).unwrap()
}

fn value(sum: &Sum<'_>, variables: [i128; 2]) -> i128 {
    let of_atom = |atom: Atom<'_>| variables[usize::from(atom != Atom::Local(LocalId::new(0)))];
    let of_term = |term: &Term<'_>| term.factor * term.atoms().map(of_atom).product::<i128>();
    sum.constant + sum.terms.iter().map(of_term).sum::<i128>()
}

#[test]
fn a_product_multiplied_out_has_the_same_value() {
    let sums = [[1, 0, 0], [0, 0, 3], [1, 1, 0], [1, -1, 2], [-2, 3, -1]].map(sum);
    for left in &sums {
        for right in &sums {
            let product = left.times(right).unwrap();
            for at in [[0, 0], [7, -11], [-3, 101]] {
                assert_eq!(value(&product, at), value(left, at) * value(right, at));
            }
        }
    }
}

#[test]
fn no_term_has_three_atoms() {
    let x = sum([1, 0, 0]);
    assert!(x.times(&x).unwrap().times(&x).is_none());
}

fn next(agenda: &mut Agenda) -> Option<(usize, usize)> {
    let turn = agenda.next_turn()?;
    Some((turn.round, turn.procedure.index()))
}

#[test]
fn one_whose_turn_has_passed_waits_for_the_next_round() {
    let procedures = [0, 1, 2].map(ProcedureId::new);
    let mut agenda = Agenda::new(3, procedures.into_iter());
    agenda.add(&procedures[1..2]);
    assert_eq!(next(&mut agenda), Some((1, 1)));
    agenda.add(&procedures);
    assert_eq!(next(&mut agenda), Some((1, 2)));
    assert_eq!(next(&mut agenda), Some((2, 0)));
    assert_eq!(next(&mut agenda), Some((2, 1)));
    assert_eq!(next(&mut agenda), None);
}

#[test]
fn a_reader_is_added_once_for_each_reading() {
    let reader = ProcedureId::new(0);
    let subject = Subject::Result(reader);
    let mut agenda = Agenda::new(1, [reader].into_iter());
    agenda.note_reader(subject, reader);
    agenda.add_readers_of(subject);
    assert_eq!(next(&mut agenda), Some((1, 0)));
    agenda.add_readers_of(subject);
    assert_eq!(next(&mut agenda), None);
}
