//! Walks over every expression and place in a piece of IR, inner ones first.

use super::expr::{Check, Condition, Expr, Place, Root, Selector};
use super::model::{Block, Exit, Operation, Procedure, Statement, StatementKind};
use crate::lvm::typed::LocalId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    Address,
}

pub enum Node<'a> {
    Expr(&'a Expr),
    Place(&'a Place, Access),
    /// A condition, and each part of one.
    Test(&'a Condition),
}

pub enum NodeMut<'a> {
    Expr(&'a mut Expr),
    Place(&'a mut Place, Access),
    Test(#[allow(dead_code, reason = "the two walks are written once")] &'a mut Condition),
}

pub trait Walk {
    fn walk<'a>(&'a self, visit: &mut dyn FnMut(Node<'a>));

    fn visit_places<'a>(&'a self, mut visit: impl FnMut(&'a Place, Access)) {
        self.walk(&mut |node| {
            if let Node::Place(place, access) = node {
                visit(place, access);
            }
        });
    }

    fn visit_exprs<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        self.walk(&mut |node| {
            if let Node::Expr(expr) = node {
                visit(expr);
            }
        });
    }

    fn visit_tests<'a>(&'a self, mut visit: impl FnMut(&'a Condition)) {
        self.walk(&mut |node| {
            if let Node::Test(test) = node {
                visit(test);
            }
        });
    }

    /// The locals that are named, or gone through, with repeats.
    fn visit_locals(&self, mut visit: impl FnMut(LocalId)) {
        self.visit_places(|place, _| place.local_root().into_iter().for_each(&mut visit));
    }

    /// Whether a condition in it does more than give a truth.
    fn has_test_with_effect(&self) -> bool {
        let mut found = false;
        self.visit_tests(|test| found |= test.site().is_some());
        found
    }

    fn any_place(&self, test: impl Fn(&Place, Access) -> bool) -> bool {
        let mut found = false;
        self.visit_places(|place, access| found = found || test(place, access));
        found
    }

    /// The number of expressions and selectors.
    fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |node| match node {
            Node::Expr(_) => size += 1,
            Node::Place(place, _) => size += place.path.len(),
            Node::Test(_) => {}
        });
        size
    }
}

pub trait WalkMut {
    fn walk_mut(&mut self, visit: &mut dyn FnMut(NodeMut<'_>));

    fn visit_places_mut(&mut self, mut visit: impl FnMut(&mut Place, Access)) {
        self.walk_mut(&mut |node| {
            if let NodeMut::Place(place, access) = node {
                visit(place, access);
            }
        });
    }

    fn visit_exprs_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        self.walk_mut(&mut |node| {
            if let NodeMut::Expr(expr) = node {
                visit(expr);
            }
        });
    }
}

/// Defines the walk once for `&` and once for `&mut`.
macro_rules! walks {
    ($Walk:ident, $Node:ident<$life:lifetime>, $walk:ident, $walk_place:ident, $operands:ident, $iter:ident $(, $mutable:tt)?) => {
        impl Place {
            /// The expressions that decide which place this is.
            pub fn $operands(&$($mutable)? self) -> impl Iterator<Item = &$($mutable)? Expr> {
                let reference = match &$($mutable)? self.root {
                    Root::Object { reference, .. } => Some(&$($mutable)? **reference),
                    _ => None,
                };
                let indices = (&$($mutable)? self.path).into_iter().filter_map(|selector| match selector {
                    Selector::Index { index, .. } => Some(index),
                    Selector::Field { .. } => None,
                });
                reference.into_iter().chain(indices)
            }

            fn $walk_place<'a>(&'a $($mutable)? self, access: Access, visit: &mut dyn FnMut($Node<$life>)) {
                for operand in self.$operands() {
                    operand.$walk(visit);
                }
                visit($Node::Place(self, access));
            }
        }

        impl $Walk for Expr {
            fn $walk<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut($Node<$life>)) {
                match self {
                    Self::Constant(_) => {}
                    Self::Load(place) => place.$walk_place(Access::Read, visit),
                    Self::AddressOf(place) => place.$walk_place(Access::Address, visit),
                    Self::Binary { left, right, .. } => {
                        left.$walk(visit);
                        right.$walk(visit);
                    }
                    Self::Negate { operand, .. } | Self::Float(operand) | Self::Length(operand) => {
                        operand.$walk(visit);
                    }
                    Self::Truth(condition) => condition.$walk(visit),
                    Self::Select { condition, values } => {
                        condition.$walk(visit);
                        for value in &$($mutable)? **values {
                            value.$walk(visit);
                        }
                    }
                }
                visit($Node::Expr(self));
            }
        }

        impl $Walk for Condition {
            fn $walk<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut($Node<$life>)) {
                match self {
                    Self::Compare { left, right, .. } => {
                        left.$walk(visit);
                        right.$walk(visit);
                    }
                    Self::Isa { object, .. } => object.$walk(visit),
                    Self::AtEnd(_) => {}
                    Self::Not(inner) | Self::Guard(_, inner) => inner.$walk(visit),
                    Self::And(first, second) | Self::Or(first, second) => {
                        first.$walk(visit);
                        second.$walk(visit);
                    }
                    Self::Checked { check, test, .. } => {
                        check.$walk(visit);
                        test.$walk(visit);
                    }
                }
                visit($Node::Test(self));
            }
        }

        impl $Walk for Check {
            fn $walk<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut($Node<$life>)) {
                match self {
                    Self::Element { vector, index } => {
                        vector.$walk(visit);
                        index.$walk(visit);
                    }
                    Self::Range { value, .. }
                    | Self::Divisor(value)
                    | Self::NotNull { reference: value, .. }
                    | Self::Class { object: value, .. }
                    | Self::Depth(value) => value.$walk(visit),
                }
            }
        }

        impl $Walk for Statement {
            fn $walk<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut($Node<$life>)) {
                match &$($mutable)? self.kind {
                    StatementKind::Assign { target, value } => {
                        value.$walk(visit);
                        target.$walk_place(Access::Write, visit);
                    }
                    StatementKind::Copy { target, source } => {
                        source.$walk_place(Access::Read, visit);
                        target.$walk_place(Access::Write, visit);
                    }
                    StatementKind::Clear { target } => target.$walk_place(Access::Write, visit),
                    StatementKind::Compute { target, operation } => {
                        match operation {
                            Operation::ParseInteger(value)
                            | Operation::Floor(value)
                            | Operation::Truncate(value)
                            | Operation::NewVector { length: value, .. } => value.$walk(visit),
                            Operation::Read(_) | Operation::AtEnd | Operation::ReadLine | Operation::New(_) => {}
                        }
                        target.$walk_place(Access::Write, visit);
                    }
                    StatementKind::Call(call) => {
                        for argument in &$($mutable)? call.arguments {
                            argument.$walk(visit);
                        }
                        if let Some(result) = &$($mutable)? call.result {
                            result.$walk_place(Access::Write, visit);
                        }
                    }
                    StatementKind::Check(check) => check.$walk(visit),
                    StatementKind::Write { value, .. } | StatementKind::Exit { status: value } => {
                        value.$walk(visit);
                    }
                    StatementKind::Remember(place) => place.$walk_place(Access::Read, visit),
                    StatementKind::WriteLine | StatementKind::Collect | StatementKind::MayLoopForever => {}
                }
            }
        }

        impl $Walk for Block {
            fn $walk<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut($Node<$life>)) {
                for statement in &$($mutable)? self.statements {
                    statement.$walk(visit);
                }
                if let Exit::Branch { condition, .. } = &$($mutable)? self.exit {
                    condition.$walk(visit);
                }
            }
        }

        impl $Walk for Procedure {
            fn $walk<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut($Node<$life>)) {
                for block in self.blocks.$iter() {
                    block.$walk(visit);
                }
            }
        }
    };
}

walks!(Walk, Node<'a>, walk, walk_place, operands, iter);
walks!(
    WalkMut,
    NodeMut<'_>,
    walk_mut,
    walk_place_mut,
    operands_mut,
    iter_mut,
    mut
);
