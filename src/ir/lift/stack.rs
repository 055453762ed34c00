//! The operand stack as expressions, and how one is saved in a temporary.

use crate::ir::expr::{Expr, LARGEST_EXPRESSION, LARGEST_REPEATED, Place};
use crate::ir::model::{Procedure, Statement, StatementKind, Variable};
use crate::ir::origin::Origin;
use crate::ir::walk::{Access, Walk};
use crate::lvm::effect::VERIFIED;
use crate::lvm::typed::{self, LocalId, Value};
use crate::lvm::types::{TypeId, Types};

pub struct Lifter<'a> {
    pub verified: &'a typed::Program,
    pub types: &'a mut Types,
    pub procedure: Procedure,
    pub statements: Vec<Statement>,
    pub origin: Origin,
    /// For each instruction that checks an index, the array that it is for. The check itself knows only the type.
    pub indexed: Vec<(u32, Place)>,
    stack: Vec<Expr>,
    /// This many values at the bottom read nothing that can change.
    settled: usize,
}

impl<'a> Lifter<'a> {
    pub fn new(verified: &'a typed::Program, types: &'a mut Types, procedure: Procedure) -> Self {
        Self {
            verified,
            types,
            origin: procedure.begin,
            procedure,
            statements: Vec::new(),
            indexed: Vec::new(),
            stack: Vec::new(),
            settled: 0,
        }
    }

    pub fn push(&mut self, mut expr: Expr) {
        if expr.size() > LARGEST_EXPRESSION {
            self.save(&mut expr);
        }
        self.stack.push(expr);
    }

    pub fn pop(&mut self) -> Expr {
        let expr = self.stack.pop().expect(VERIFIED);
        self.settled = self.settled.min(self.stack.len());
        expr
    }

    pub fn pop_place(&mut self) -> Place {
        match self.pop() {
            Expr::AddressOf(place) => place,
            other => unreachable!("internal error: the verifier let {other:?} pass as an address"),
        }
    }

    /// Pops a value that will be written out twice.
    pub fn pop_repeatable(&mut self) -> Expr {
        let expr = self.peek_repeatable(0);
        self.pop();
        expr
    }

    /// The value `depth` places below the top, which will be written out twice.
    pub fn peek_repeatable(&mut self, depth: usize) -> Expr {
        let index = self.stack.len().checked_sub(1 + depth).expect(VERIFIED);
        let mut expr = self.stack[index].clone();
        if expr.size() > LARGEST_REPEATED && expr.addressed().is_none() {
            self.save(&mut expr);
            self.stack[index] = expr.clone();
        }
        expr
    }

    pub fn take_stack(&mut self) -> Vec<Expr> {
        self.settled = 0;
        std::mem::take(&mut self.stack)
    }

    pub fn emit(&mut self, kind: StatementKind) {
        self.statements.push(Statement::new(kind, self.origin));
    }

    pub fn temporary_for(&mut self, value: Value) -> LocalId {
        let ty = match value {
            Value::Integer => TypeId::INTEGER,
            Value::Truth => TypeId::BOOLEAN,
            Value::Real => TypeId::REAL,
            Value::Char => TypeId::CHAR,
            Value::String => TypeId::STRING,
            Value::Reference(ty) => ty,
            Value::Address(ty) | Value::Formal(ty) => self.types.address_of(ty),
            Value::Null | Value::Template(_) => {
                unreachable!("internal error: a constant needs no temporary")
            }
        };
        self.procedure.variables.push(Variable::new("", ty))
    }

    fn save(&mut self, expr: &mut Expr) {
        let ty = match expr.addressed() {
            Some(place) => self.types.address_of(place.ty),
            None => expr.ty().expect("internal error: a null needs no saving"),
        };
        self.save_as(expr, ty);
    }

    pub fn save_as(&mut self, expr: &mut Expr, ty: TypeId) {
        let statement = self.procedure.save(expr, ty, self.types, self.origin);
        self.statements.push(statement);
    }

    /// Saves every value on the stack that reads anything but a temporary.
    pub fn settle(&mut self) {
        let mut pending = self.stack.split_off(self.settled);
        for expr in &mut pending {
            self.freeze(expr);
        }
        self.stack.extend(pending);
        self.settled = self.stack.len();
    }

    /// An address keeps its form, so that the analyses still see which variable it is in.
    fn freeze(&mut self, expr: &mut Expr) {
        let variables = &self.procedure.variables;
        let is_temporary = |place: &Place| {
            place
                .as_local()
                .is_some_and(|local| variables[local].is_temporary())
        };
        if !expr.any_place(|place, access| access == Access::Read && !is_temporary(place)) {
            return;
        }
        match expr {
            Expr::AddressOf(place) => {
                for operand in place.operands_mut() {
                    self.freeze(operand);
                }
            }
            _ => self.save(expr),
        }
    }
}
