//! Walks over every place that a piece of IR mentions, inner ones first.

use super::{Block, Condition, Exit, Expr, Place, Procedure, Root, Selector, Statement};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    Address,
}

/// Defines the walk once for `&` and once for `&mut`.
macro_rules! walks {
    ($visit:ident, $operands:ident, $iter:ident $(, $mutable:tt)?) => {
        impl Place {
            /// The expressions that decide which place this is.
            pub fn $operands(&$($mutable)? self) -> impl Iterator<Item = &$($mutable)? Expr> {
                let reference = match &$($mutable)? self.root {
                    Root::Object(reference, _) => Some(&$($mutable)? **reference),
                    _ => None,
                };
                reference.into_iter().chain(self.path.$iter().filter_map(|selector| match selector {
                    Selector::Index(index) => Some(index),
                    Selector::Field(..) => None,
                }))
            }

            pub fn $visit(&$($mutable)? self, access: Access, visit: &mut dyn FnMut(&$($mutable)? Place, Access)) {
                self.$operands().for_each(|operand| operand.$visit(visit));
                visit(self, access);
            }
        }

        impl Expr {
            pub fn $visit(&$($mutable)? self, visit: &mut dyn FnMut(&$($mutable)? Place, Access)) {
                match self {
                    Expr::Constant(_) => {}
                    Expr::Load(place) => place.$visit(Access::Read, visit),
                    Expr::AddressOf(place) => place.$visit(Access::Address, visit),
                    Expr::Arithmetic(_, _, operands) => operands.$iter().for_each(|operand| operand.$visit(visit)),
                    Expr::Negate(_, operand) | Expr::Float(operand) => operand.$visit(visit),
                }
            }
        }

        impl Statement {
            pub fn $visit(&$($mutable)? self, visit: &mut dyn FnMut(&$($mutable)? Place, Access)) {
                self.operands.$iter().for_each(|operand| operand.$visit(visit));
                self.target.$iter().for_each(|target| target.$visit(Access::Write, visit));
            }
        }

        impl Condition {
            pub fn $visit(&$($mutable)? self, visit: &mut dyn FnMut(&$($mutable)? Place, Access)) {
                match self {
                    Condition::Test(_, operands) => operands.$iter().for_each(|operand| operand.$visit(visit)),
                    Condition::Not(inner) | Condition::AllInRange(inner) => inner.$visit(visit),
                    Condition::And(both) | Condition::Or(both) => both.$iter().for_each(|part| part.$visit(visit)),
                }
            }
        }

        impl Block {
            pub fn $visit(&$($mutable)? self, visit: &mut dyn FnMut(&$($mutable)? Place, Access)) {
                self.statements.$iter().for_each(|statement| statement.$visit(visit));
                if let Exit::Branch(condition, _) = &$($mutable)? self.exit {
                    condition.$visit(visit);
                }
            }
        }

        impl Procedure {
            pub fn $visit(&$($mutable)? self, visit: &mut dyn FnMut(&$($mutable)? Place, Access)) {
                self.blocks.$iter().for_each(|block| block.$visit(visit));
            }
        }
    };
}

walks!(visit_places, operands, iter);
walks!(visit_places_mut, operands_mut, iter_mut, mut);

impl Expr {
    /// The number of nodes.
    pub fn size(&self) -> usize {
        1 + match self {
            Expr::Constant(_) => 0,
            Expr::Load(place) | Expr::AddressOf(place) => {
                place.path.len() + place.operands().map(Expr::size).sum::<usize>()
            }
            Expr::Arithmetic(_, _, operands) => operands.iter().map(Expr::size).sum(),
            Expr::Negate(_, operand) | Expr::Float(operand) => operand.size(),
        }
    }

    pub fn may_divide_by_zero(&self) -> bool {
        match self {
            Expr::Constant(_) => false,
            Expr::Load(place) | Expr::AddressOf(place) => {
                place.operands().any(Expr::may_divide_by_zero)
            }
            Expr::Arithmetic(_, op, operands) => {
                (op.divides() && operands[1].as_integer().is_none_or(|divisor| divisor == 0))
                    || operands.iter().any(Expr::may_divide_by_zero)
            }
            Expr::Negate(_, operand) | Expr::Float(operand) => operand.may_divide_by_zero(),
        }
    }

    /// Whether it reads a place that `is_wanted`.
    pub fn reads(&self, is_wanted: impl Fn(&Place) -> bool) -> bool {
        let mut found = false;
        self.visit_places(&mut |place, access| found |= access == Access::Read && is_wanted(place));
        found
    }
}

impl Condition {
    /// The number of tests.
    pub fn size(&self) -> usize {
        match self {
            Condition::Test(..) => 1,
            Condition::Not(inner) | Condition::AllInRange(inner) => inner.size(),
            Condition::And(both) | Condition::Or(both) => both.iter().map(Condition::size).sum(),
        }
    }

    /// The tests that are all true when the condition is.
    pub fn conjuncts(&self) -> Vec<&Condition> {
        match self {
            Condition::And(both) => both.iter().flat_map(Condition::conjuncts).collect(),
            _ => vec![self],
        }
    }
}

impl Procedure {
    /// For each variable, whether its address or that of a part of it is taken.
    pub fn addressed(&self) -> Vec<bool> {
        let mut addressed = vec![false; self.variables.len()];
        self.visit_places(&mut |place, access| {
            if let (&Root::Local(variable), Access::Address) = (&place.root, access) {
                addressed[variable] = true;
            }
        });
        addressed
    }
}
