//! Joins tests into a guard that cannot fault: each test comes after those that show its places to exist.

use crate::ir::expr::{Condition, Expr, Mode, Place, Root, Selector};
use crate::ir::walk::{Node, Walk};
use crate::lvm::instruction::Operand;
use crate::lvm::types::{Shape, Types};
use crate::machine::Comparison;

pub fn at_least(value: &Expr, low: i64) -> Condition {
    Condition::integers(
        value.clone(),
        Comparison::GreaterOrEqual,
        Expr::integer(low),
    )
}

pub fn at_most(value: &Expr, high: i64) -> Condition {
    Condition::integers(value.clone(), Comparison::LessOrEqual, Expr::integer(high))
}

pub fn below_length(index: &Expr, vector: &Expr) -> Condition {
    let length = Expr::Length(Box::new(vector.clone()));
    Condition::integers(index.clone(), Comparison::Less, length)
}

pub fn not_null(reference: &Expr) -> Condition {
    Condition::Compare {
        operand: Operand::Address,
        comparison: Comparison::NotEqual,
        left: reference.clone(),
        right: Expr::NULL,
    }
}

/// The tests in order, each once, and each after its preconditions.
pub fn with_preconditions<'a>(
    tests: impl Iterator<Item = &'a Condition>,
    types: &Types,
) -> Vec<Condition> {
    let mut all = Vec::new();
    for test in tests {
        for part in preconditions(test, types).into_iter().chain([test.clone()]) {
            if !all.contains(&part) {
                all.push(part);
            }
        }
    }
    all
}

/// What must hold for a test to be evaluated. A walk gives inner parts first, so each of these can be too.
fn preconditions(test: &Condition, types: &Types) -> Vec<Condition> {
    let mut needed = Vec::new();
    test.walk(&mut |node| match node {
        Node::Place(place, _) => add_for_place(place, types, &mut needed),
        Node::Expr(Expr::Length(vector)) => needed.push(not_null(vector)),
        Node::Expr(Expr::Binary {
            op, mode, right, ..
        }) if op.divides() && *mode != Mode::Real => {
            if right.as_integer().is_none_or(|divisor| divisor == 0) {
                needed.push(at_least(right, 1));
            }
        }
        Node::Expr(_) | Node::Test(_) => {}
    });
    needed
}

fn add_for_place(place: &Place, types: &Types, needed: &mut Vec<Condition>) {
    if let Root::Object { reference, ty } = &place.root {
        needed.push(not_null(reference));
        let is_narrowed =
            types.is_class(*ty) && reference.ty().is_some_and(|own| !types.extends(own, *ty));
        if is_narrowed {
            needed.push(Condition::Isa {
                object: (**reference).clone(),
                class: *ty,
            });
        }
    }
    for selector in &place.path {
        let Selector::Index { owner, index } = selector else {
            continue;
        };
        needed.push(at_least(index, 0));
        needed.push(match (&types[*owner].shape, &place.root) {
            (Shape::Vector(_), Root::Object { reference, .. }) => below_length(index, reference),
            _ => at_most(index, types.count(*owner) as i64 - 1),
        });
    }
}
