//! The operand stack as expressions, and when one has to be saved in a temporary.

use super::methods::MethodTargets;
use crate::ir::{Expr, Operation, Place, Procedure, Root, Statement, Variable};
use crate::lvm::Origin;
use crate::lvm::instruction::Operand;
use crate::lvm::typed::{self, Value};
use crate::lvm::types::{Shape, TypeId, Types};
use crate::machine::Constant;

/// Larger expressions are cut, which keeps lines readable and all recursion over them shallow.
const LARGEST_EXPRESSION: usize = 48;
/// The largest expression that is written out twice rather than saved.
const LARGEST_REPEATED: usize = 5;

pub struct Lifter<'a> {
    pub verified: &'a typed::Program,
    pub types: &'a mut Types,
    pub targets: &'a MethodTargets,
    pub procedure: Procedure,
    pub statements: Vec<Statement>,
    pub origin: Origin,
    /// The last statement's temporary, while it is on the stack just once.
    pub fresh_result: Option<Place>,
    stack: Vec<Expr>,
    /// This many values at the bottom read nothing that can change.
    settled: usize,
}

impl<'a> Lifter<'a> {
    pub fn new(
        verified: &'a typed::Program,
        types: &'a mut Types,
        targets: &'a MethodTargets,
        procedure: Procedure,
    ) -> Self {
        let origin = procedure.begin;
        Self {
            verified,
            types,
            targets,
            procedure,
            statements: Vec::new(),
            origin,
            fresh_result: None,
            stack: Vec::new(),
            settled: 0,
        }
    }

    pub fn push(&mut self, expr: Expr) {
        let expr = if expr.size() > LARGEST_EXPRESSION {
            self.save(expr)
        } else {
            expr
        };
        self.stack.push(expr);
    }

    /// The verifier has shown that the value is there.
    pub fn pop(&mut self) -> Expr {
        self.settled = self.settled.min(self.stack.len().saturating_sub(1));
        self.stack.pop().unwrap_or(Expr::Constant(Constant::Null))
    }

    pub fn pop_place(&mut self) -> Place {
        match self.pop() {
            Expr::AddressOf(place) => place,
            other => unreachable!("the verifier let {other:?} pass as an address"),
        }
    }

    /// Pops a value that will be written out twice.
    pub fn pop_repeatable(&mut self) -> Expr {
        let expr = self.pop();
        self.repeatable(expr)
    }

    pub fn peek_repeatable(&mut self, depth: usize) -> Expr {
        let index = self.stack.len() - 1 - depth;
        self.stack[index] = self.repeatable(self.stack[index].clone());
        self.stack[index].clone()
    }

    fn repeatable(&mut self, expr: Expr) -> Expr {
        if expr.size() > LARGEST_REPEATED && !matches!(expr, Expr::AddressOf(_)) {
            self.save(expr)
        } else {
            expr
        }
    }

    pub fn take_stack(&mut self) -> Vec<Expr> {
        (self.settled, self.fresh_result) = (0, None);
        std::mem::take(&mut self.stack)
    }

    pub fn emit(&mut self, target: Option<Place>, operation: Operation, operands: Vec<Expr>) {
        self.fresh_result = None;
        self.statements.push(Statement {
            target,
            operation,
            operands,
            origin: self.origin,
        });
    }

    pub fn temporary(&mut self, ty: TypeId) -> Place {
        self.procedure.add_variable(Variable::new("", ty))
    }

    pub fn temporary_for(&mut self, value: Value) -> Place {
        let ty = match value {
            Value::Integer | Value::Template(_) => TypeId::INTEGER,
            Value::Truth => TypeId::BOOLEAN,
            Value::Real => TypeId::REAL,
            Value::Char => TypeId::CHAR,
            Value::String => TypeId::STRING,
            Value::Null => TypeId::OBJECT,
            Value::Reference(ty) => ty,
            Value::Address(ty) | Value::Formal(ty) => self.types.address_of(ty),
        };
        self.temporary(ty)
    }

    /// The stack value that a variable holds.
    pub fn value_in(&self, variable: Place) -> Expr {
        match (&self.types[variable.ty].shape, variable.as_local()) {
            (&Shape::Address(ty), Some(holder)) => {
                Expr::AddressOf(Place::new(Root::Target(holder), ty))
            }
            _ => Expr::Load(variable),
        }
    }

    fn save(&mut self, expr: Expr) -> Expr {
        let ty = match &expr {
            Expr::Constant(_) => return expr,
            Expr::Load(place) => place.ty,
            Expr::AddressOf(place) => self.types.address_of(place.ty),
            Expr::Arithmetic(number, ..) | Expr::Negate(number, _) => Operand::from(*number).ty(),
            Expr::Float(_) => TypeId::REAL,
        };
        self.save_as(expr, ty)
    }

    pub fn save_as(&mut self, expr: Expr, ty: TypeId) -> Expr {
        let temporary = self.temporary(ty);
        self.emit(Some(temporary.clone()), Operation::Assign, vec![expr]);
        self.value_in(temporary)
    }

    /// Whether a store to a local cannot change any value on the stack. Only a temporary can hold its address.
    pub fn stack_ignores(&self, stored: &Place) -> bool {
        const MOST_EXAMINED: usize = 16;
        let may_be_stored = |read: &Place| {
            read.root == stored.root
                || matches!(read.root, Root::Target(holder) if self.procedure.variables[holder].is_temporary())
        };
        matches!(stored.root, Root::Local(_))
            && self.stack.len() <= MOST_EXAMINED
            && !self.stack.iter().any(|expr| expr.reads(may_be_stored))
    }

    /// Saves every value on the stack that a store or a call could change.
    pub fn settle(&mut self) {
        let mut pending = self.stack.split_off(self.settled);
        pending.iter_mut().for_each(|expr| self.freeze(expr));
        self.stack.extend(pending);
        self.settled = self.stack.len();
    }

    /// An address keeps its form, so that later passes still see which variable it is in.
    fn freeze(&mut self, expr: &mut Expr) {
        let is_temporary = |place: &Place| {
            place
                .as_local()
                .is_some_and(|local| self.procedure.variables[local].is_temporary())
        };
        match expr {
            _ if !expr.reads(|place| !is_temporary(place)) => {}
            Expr::AddressOf(place) => place
                .operands_mut()
                .for_each(|operand| self.freeze(operand)),
            _ => *expr = self.save(expr.clone()),
        }
    }
}
