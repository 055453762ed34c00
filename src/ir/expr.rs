//! Expressions, places and conditions. None has an effect, and none can fault: each check is a statement that
//! comes before it. So C's freedom to order operands changes nothing, and no check is lost with an unused value.

use super::origin::Origin;
use crate::lvm::instruction::Operand;
use crate::lvm::typed::{GlobalId, LocalId};
use crate::lvm::types::{FieldId, TypeId};
use crate::machine::{Arithmetic, Comparison, Constant, Number, WordSize};

/// The most nodes in an expression. A larger one is cut, which keeps lines readable and all recursion over them shallow.
pub const LARGEST_EXPRESSION: usize = 48;
/// The largest expression that is written out twice rather than saved.
pub const LARGEST_REPEATED: usize = 7;

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Constant(Constant),
    /// The value of a scalar.
    Load(Place),
    AddressOf(Place),
    Binary {
        op: Arithmetic,
        mode: Mode,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    Negate {
        mode: Mode,
        operand: Box<Expr>,
    },
    Float(Box<Expr>),
    /// The number of elements of a vector, which is not null.
    Length(Box<Expr>),
    /// 1 if the condition holds, and else 0. Only shaping makes these.
    Truth(Box<Condition>),
    /// The first integer if the condition holds, and else the second. Both are worked out. Only shaping makes these.
    Select {
        condition: Box<Condition>,
        values: Box<[Expr; 2]>,
    },
}

/// What kind of arithmetic an operator does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Real,
    Wrapping,
    /// On integers, where the result is known to fit in a word.
    Exact,
}

impl From<Number> for Mode {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer => Self::Wrapping,
            Number::Real => Self::Real,
        }
    }
}

impl Expr {
    pub const NULL: Self = Self::Constant(Constant::Null);

    pub fn integer(value: i64) -> Self {
        Self::Constant(Constant::Integer(value))
    }

    /// Folds an operation on two integer constants.
    pub fn binary(op: Arithmetic, mode: Mode, left: Expr, right: Expr, word: WordSize) -> Self {
        let mut expr = Self::Binary {
            op,
            mode,
            left: Box::new(left),
            right: Box::new(right),
        };
        expr.fold(word);
        expr
    }

    /// Works out the outermost operator, if its operands are integer constants.
    pub fn fold(&mut self, word: WordSize) {
        let value = match self {
            Self::Binary {
                op, left, right, ..
            } => Option::zip(left.as_integer(), right.as_integer())
                .and_then(|(left, right)| op.on_integers(left, right, word)),
            Self::Negate { operand, .. } => operand
                .as_integer()
                .map(|value| word.wrap(value.wrapping_neg())),
            _ => None,
        };
        if let Some(value) = value {
            *self = Self::integer(value);
        }
    }

    pub fn as_integer(&self) -> Option<i64> {
        match *self {
            Self::Constant(Constant::Integer(value)) => Some(value),
            Self::Constant(Constant::Char(code)) => Some(code.into()),
            _ => None,
        }
    }

    pub fn as_sum(&self) -> Option<Addition<'_>> {
        match self {
            Self::Binary {
                op: op @ (Arithmetic::Add | Arithmetic::Subtract),
                mode,
                left,
                right,
            } => Some(Addition {
                left,
                right,
                subtracts: *op == Arithmetic::Subtract,
                mode: *mode,
            }),
            _ => None,
        }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self, Self::Constant(_))
    }

    /// The place that is read, if that is all the expression does.
    pub fn loaded(&self) -> Option<&Place> {
        match self {
            Self::Load(place) => Some(place),
            _ => None,
        }
    }

    pub fn addressed(&self) -> Option<&Place> {
        match self {
            Self::AddressOf(place) => Some(place),
            _ => None,
        }
    }

    /// The local variable that is read, if that is all the expression does.
    pub fn as_local(&self) -> Option<LocalId> {
        self.loaded()?.as_local()
    }

    /// The type of the value. Null and an address have none of their own.
    pub fn ty(&self) -> Option<TypeId> {
        Some(match self {
            Self::Constant(Constant::Null) | Self::AddressOf(_) => return None,
            Self::Load(place) => place.ty,
            Self::Truth(_) => TypeId::BOOLEAN,
            Self::Constant(Constant::Char(_)) => TypeId::CHAR,
            Self::Constant(Constant::String(_)) => TypeId::STRING,
            Self::Constant(Constant::Real(_))
            | Self::Float(_)
            | Self::Binary {
                mode: Mode::Real, ..
            }
            | Self::Negate {
                mode: Mode::Real, ..
            } => TypeId::REAL,
            Self::Constant(Constant::Integer(_))
            | Self::Binary { .. }
            | Self::Negate { .. }
            | Self::Select { .. }
            | Self::Length(_) => TypeId::INTEGER,
        })
    }
}

/// `left + right`, or `left - right`.
#[derive(Clone, Copy)]
pub struct Addition<'a> {
    pub left: &'a Expr,
    pub right: &'a Expr,
    pub subtracts: bool,
    pub mode: Mode,
}

impl Addition<'_> {
    /// What is added to `left`, if that is an integer constant.
    pub fn amount(&self) -> Option<i64> {
        let size = self.right.as_integer()?;
        if self.subtracts {
            size.checked_neg()
        } else {
            Some(size)
        }
    }
}

/// A variable or a heap object, or a part of one.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub root: Root,
    pub path: Vec<Selector>,
    pub ty: TypeId,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Root {
    Local(LocalId),
    Global(GlobalId),
    /// What the address in a local variable leads to. That variable is its *holder*.
    Target(LocalId),
    /// What a reference leads to, taken as a pointer, vector or class of the type `ty`.
    Object {
        reference: Box<Expr>,
        ty: TypeId,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Selector {
    /// An element of the array or vector type `owner`.
    Index {
        owner: TypeId,
        index: Expr,
    },
    Field {
        owner: TypeId,
        field: FieldId,
    },
}

impl Place {
    pub fn new(root: Root, ty: TypeId) -> Self {
        Self {
            root,
            path: Vec::new(),
            ty,
        }
    }

    pub fn select(mut self, selector: Selector, ty: TypeId) -> Self {
        self.path.push(selector);
        Self { ty, ..self }
    }

    pub fn load(&self) -> Expr {
        Expr::Load(self.clone())
    }

    /// The local variable that this place is the whole of.
    pub fn as_local(&self) -> Option<LocalId> {
        match self.root {
            Root::Local(local) if self.path.is_empty() => Some(local),
            _ => None,
        }
    }

    /// The holder, if this place is all that it leads to.
    pub fn as_target(&self) -> Option<LocalId> {
        match self.root {
            Root::Target(holder) if self.path.is_empty() => Some(holder),
            _ => None,
        }
    }

    /// The local variable that this place is in, or is reached through.
    pub fn local_root(&self) -> Option<LocalId> {
        match self.root {
            Root::Local(local) | Root::Target(local) => Some(local),
            Root::Global(_) | Root::Object { .. } => None,
        }
    }
}

/// What a guard holds a value within, so that a few such can be added in 32 bits, and multiplied in 64.
pub const SMALL: i64 = 1 << 28;

/// Ties a guard to the blocks of the copy that it leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CopyId(pub usize);

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Compare {
        operand: Operand,
        comparison: Comparison,
        left: Expr,
        right: Expr,
    },
    Isa {
        object: Expr,
        class: TypeId,
    },
    Not(Box<Condition>),
    /// The second is evaluated only if the first holds.
    And(Box<Condition>, Box<Condition>),
    /// The second is evaluated only if the first fails.
    Or(Box<Condition>, Box<Condition>),
    /// What chooses the copy of a loop that needs no checks. It nearly always holds.
    Guard(CopyId, Box<Condition>),
    /// Whether only white space is left in the input. It may wait for that. Only shaping makes these.
    AtEnd(Origin),
    /// Makes a check, whose fault reports `origin`, and then the test. Only shaping makes these.
    Checked {
        check: Box<Check>,
        origin: Origin,
        test: Box<Condition>,
    },
}

impl Condition {
    pub fn integers(left: Expr, comparison: Comparison, right: Expr) -> Self {
        Self::Compare {
            operand: Operand::Integer,
            comparison,
            left,
            right,
        }
    }

    pub fn as_integers(&self) -> Option<(&Expr, Comparison, &Expr)> {
        match self {
            Self::Compare {
                operand: Operand::Integer,
                comparison,
                left,
                right,
            } => Some((left, *comparison, right)),
            _ => None,
        }
    }

    /// Whether this chooses between two copies of a loop.
    pub fn is_guard(&self) -> bool {
        match self {
            Self::Not(inner) => inner.is_guard(),
            _ => matches!(self, Self::Guard(..)),
        }
    }

    /// The copies whose guards must have held, if this has come out as `outcome`.
    pub fn guards_passed(&self, outcome: bool) -> Vec<CopyId> {
        match (self, outcome) {
            (Self::Guard(copy, _), true) => vec![*copy],
            (Self::Not(inner), _) => inner.guards_passed(!outcome),
            (Self::Checked { test, .. }, _) => test.guards_passed(outcome),
            (Self::And(first, second), true) | (Self::Or(first, second), false) => {
                [first.guards_passed(outcome), second.guards_passed(outcome)].concat()
            }
            _ => Vec::new(),
        }
    }

    /// Where a fault would be reported, for a part of a condition that may have one.
    pub fn site(&self) -> Option<Origin> {
        match *self {
            Self::Checked { origin, .. } | Self::AtEnd(origin) => Some(origin),
            _ => None,
        }
    }

    pub fn and(self, second: Self) -> Self {
        Self::And(Box::new(self), Box::new(second))
    }

    pub fn or(self, second: Self) -> Self {
        Self::Or(Box::new(self), Box::new(second))
    }

    pub fn negated(self) -> Self {
        match self {
            // An ordering of reals has no opposite, because NaN fails both.
            Self::Compare {
                operand,
                comparison,
                left,
                right,
            } if operand != Operand::Real || !comparison.is_ordering() => Self::Compare {
                operand,
                comparison: comparison.opposite(),
                left,
                right,
            },
            Self::Compare { .. } | Self::Isa { .. } | Self::Guard(..) | Self::AtEnd(_) => {
                Self::Not(Box::new(self))
            }
            Self::Not(inner) => *inner,
            Self::Checked {
                check,
                origin,
                test,
            } => Self::Checked {
                check,
                origin,
                test: Box::new(test.negated()),
            },
            Self::And(first, second) => first.negated().or(second.negated()),
            Self::Or(first, second) => first.negated().and(second.negated()),
        }
    }

    /// The comparisons and class tests that the condition is made of.
    pub fn tests(&self) -> Vec<&Condition> {
        match self {
            Self::Compare { .. } | Self::Isa { .. } | Self::AtEnd(_) => vec![self],
            Self::Not(inner) | Self::Guard(_, inner) | Self::Checked { test: inner, .. } => {
                inner.tests()
            }
            Self::And(first, second) | Self::Or(first, second) => {
                [first.tests(), second.tests()].concat()
            }
        }
    }

    /// The parts that all hold when the condition does.
    pub fn conjuncts(&self) -> Vec<&Condition> {
        match self {
            Self::And(first, second) => [first.conjuncts(), second.conjuncts()].concat(),
            Self::Guard(_, inner) => inner.conjuncts(),
            _ => vec![self],
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Check {
    Range {
        value: Expr,
        low: i64,
        high: i64,
        /// The array type that the value is an index of, if it is one.
        array: Option<TypeId>,
    },
    /// That a vector, which is not null, has an element at this index.
    Element {
        vector: Expr,
        index: Expr,
    },
    Divisor(Expr),
    /// The fault speaks of NIL for an object, and of NULL for a pointer.
    NotNull {
        reference: Expr,
        is_object: bool,
    },
    Class {
        object: Expr,
        class: TypeId,
    },
    /// That the stack would have had room for a recursion of this depth.
    Depth(Expr),
}
