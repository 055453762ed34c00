//! MiniLAX's typed tree as LVM.

use std::collections::HashMap;

use index_vec::IndexVec;

use super::captures::Captures;
use super::tree::{
    ArrayId, Expr, ExprKind, Operator, Place, ProcedureId, Program, Statement, Type, Variable,
    VariableId,
};
use crate::front::builder::{Builder, Label};
use crate::lvm::Module;
use crate::lvm::instruction::{Format, Naming, Op, Operand, When};
use crate::lvm::symbol::{SymbolId, SymbolKind, TypeDef};
use crate::machine::{Arithmetic, Comparison, Number};
use crate::source::{Source, Span};

struct Generator<'a> {
    program: &'a Program<'a>,
    captures: &'a Captures,
    code: Builder<'a>,
    arrays: HashMap<ArrayId, SymbolId>,
    procedures: IndexVec<ProcedureId, SymbolId>,
    /// What each procedure calls a variable. The globals are under the program itself.
    variables: HashMap<(ProcedureId, VariableId), SymbolId>,
    current: ProcedureId,
    /// Where the current procedure reads the number for a BOOLEAN.
    number_read: Option<SymbolId>,
}

pub fn generate(source: &Source, program: &Program<'_>, captures: &Captures) -> Module {
    let mut generator = Generator {
        program,
        captures,
        code: Builder::new(source, program.procedures[ProcedureId::PROGRAM].end),
        arrays: HashMap::new(),
        procedures: IndexVec::new(),
        variables: HashMap::new(),
        current: ProcedureId::PROGRAM,
        number_read: None,
    };
    for id in program.procedures.indices() {
        generator.declare(id);
    }
    for (id, procedure) in program.procedures.iter_enumerated() {
        if procedure.parent != ProcedureId::PROGRAM {
            let [inner, outer] = [id, procedure.parent].map(|id| generator.procedures[id]);
            generator.code.debug.enclosing.insert(inner, outer);
        }
    }
    for (id, procedure) in program.procedures.iter_enumerated() {
        generator.current = id;
        generator.number_read = None;
        generator.sequence(&procedure.body);
        generator.code.start_statement(procedure.end);
        generator
            .code
            .end_body(generator.procedures[id], procedure.name.span, procedure.end);
    }
    generator.code.finish()
}

fn may_fault(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Constant(_) => false,
        ExprKind::Load(place) | ExprKind::Address(place) => !place.indices.is_empty(),
        ExprKind::Not(operand) | ExprKind::Float(operand) => may_fault(operand),
        ExprKind::Chain(first, links) => {
            may_fault(first) || links.iter().any(|(_, right)| may_fault(right))
        }
    }
}

impl Generator<'_> {
    /// An array type is declared when the variable at `span` first needs it.
    fn type_symbol(&mut self, ty: Type, span: Span) -> SymbolId {
        let number = match ty {
            Type::Integer => return SymbolId::INTEGER,
            Type::Real => return SymbolId::REAL,
            Type::Boolean => return SymbolId::BOOLEAN,
            Type::Array(number) => number,
        };
        if let Some(&known) = self.arrays.get(&number) {
            return known;
        }
        let array = self.program.arrays[number];
        let definition = TypeDef::Array {
            count: array.count(),
            element: self.type_symbol(array.element, span),
        };
        let name = format!("Array_{}_to_{}", array.low, array.high);
        let symbol = self
            .code
            .add_global(&name, span, SymbolKind::Type(definition));
        self.code.debug.first_indices.insert(symbol, array.low);
        self.arrays.insert(number, symbol);
        symbol
    }

    fn declare(&mut self, id: ProcedureId) {
        let procedure = &self.program.procedures[id];
        let mut symbol = SymbolId::MAIN;
        if id != ProcedureId::PROGRAM {
            symbol = self.code.add_global(
                procedure.name.text,
                procedure.name.span,
                SymbolKind::empty_procedure(),
            );
        }
        self.procedures.push(symbol);
        for &formal in procedure.formals.iter().chain(&self.captures[id]) {
            let Variable {
                name,
                ty,
                owner,
                is_var,
            } = self.program.variables[formal];
            let ty = self.type_symbol(ty, name.span);
            let declared =
                self.code
                    .add_formal(name.text, name.span, symbol, ty, is_var || owner != id);
            if owner != id {
                self.code.debug.unnamed.insert(declared);
            }
            self.variables.insert((id, formal), declared);
        }
        for &local in &procedure.locals {
            let Variable { name, ty, .. } = self.program.variables[local];
            let kind = SymbolKind::Variable {
                ty: self.type_symbol(ty, name.span),
            };
            let declared = self.code.add_symbol(name.text, name.span, symbol, kind);
            self.variables.insert((id, local), declared);
        }
    }

    fn sequence(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let [top, inside, otherwise, end] = self.code.labels();
        self.code.place(top);
        self.code.start_statement(statement.span());
        match statement {
            Statement::Assign(target, value) => {
                let ty = self.address(target);
                self.value(value);
                self.code.emit(Op::store(ty), target.span);
            }
            Statement::Call(callee, actuals, span) => self.call(*callee, actuals, *span),
            Statement::If(condition, then, _) | Statement::While(condition, then) => {
                self.condition(condition, [inside, otherwise]);
                self.code.place(inside);
                self.sequence(then);
                self.code.jump(
                    if matches!(statement, Statement::While(..)) {
                        top
                    } else {
                        end
                    },
                    condition.span,
                );
                self.code.place(otherwise);
                if let Statement::If(_, _, alternative) = statement {
                    self.sequence(alternative);
                }
            }
            Statement::Read(target) => self.read(target),
            Statement::Write(value) => {
                self.value(value);
                let format = if value.ty == Type::Real {
                    Format::Scientific {
                        width: 15,
                        decimals: 5,
                    }
                } else {
                    Format::Padded { width: 5 }
                };
                self.code
                    .emit_all([Op::Write(format), Op::WriteLine], value.span);
            }
        }
        self.code.place(end);
    }

    /// LVM takes the actuals last to first. Where the order decides which fault comes, they are tried in order first.
    fn call(&mut self, callee: ProcedureId, actuals: &[Expr], span: Span) {
        let risky: Vec<_> = actuals.iter().filter(|actual| may_fault(actual)).collect();
        for actual in &risky[..risky.len().saturating_sub(1)] {
            self.value(actual);
            self.code.emit(Op::Pop, span);
        }
        for &variable in self.captures[callee].iter().rev() {
            self.variable(variable, span);
        }
        for actual in actuals.iter().rev() {
            self.value(actual);
        }
        self.code.named(Naming::Call, self.procedures[callee], span);
    }

    fn read(&mut self, target: &Place) {
        let ty = self.address(target);
        let span = target.span;
        if ty != SymbolId::BOOLEAN {
            return self.code.emit(Op::Read(Operand::of(ty)), span);
        }
        let declare = || {
            self.code.add_symbol(
                "$number",
                span,
                self.procedures[self.current],
                SymbolKind::Variable {
                    ty: SymbolId::INTEGER,
                },
            )
        };
        let number = Op::Named(
            Naming::PushAddress,
            *self.number_read.get_or_insert_with(declare),
        );
        self.code.emit_all(
            [
                number.clone(),
                Op::Read(Operand::Integer),
                number,
                Op::load(SymbolId::INTEGER),
            ],
            span,
        );
        self.code.integer(1, span);
        self.code
            .test_value(When::Compare(Operand::Integer, Comparison::Equal), span);
        self.code.emit(Op::store(ty), span);
    }

    fn variable(&mut self, variable: VariableId, span: Span) {
        let user = match self.program.variables[variable].owner {
            ProcedureId::PROGRAM => ProcedureId::PROGRAM,
            _ => self.current,
        };
        self.code.address(self.variables[&(user, variable)], span);
    }

    /// Pushes the address of a place, and gives its type.
    fn address(&mut self, place: &Place) -> SymbolId {
        self.variable(place.variable, place.span);
        for (number, index) in &place.indices {
            let array = self.program.arrays[*number];
            self.value(index);
            if array.low != 0 {
                self.code.emit(
                    Op::CheckRange {
                        low: array.low,
                        high: array.high,
                    },
                    index.span,
                );
                self.code.integer(array.low, index.span);
                self.code.emit(
                    Op::Arithmetic(Number::Integer, Arithmetic::Subtract),
                    index.span,
                );
            }
            self.code
                .named(Naming::Index, self.arrays[number], index.span);
        }
        self.type_symbol(place.ty, place.span)
    }

    fn value(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(constant) => self.code.emit(Op::Push(constant.clone()), expr.span),
            ExprKind::Address(place) => {
                self.address(place);
            }
            ExprKind::Load(place) => {
                let ty = self.address(place);
                self.code.emit(Op::load(ty), expr.span);
            }
            ExprKind::Float(operand) => {
                self.value(operand);
                self.code.emit(Op::Float, expr.span);
            }
            ExprKind::Chain(first, links) if expr.ty != Type::Boolean => {
                self.value(first);
                for (operator, right) in links {
                    self.value(right);
                    let number = if expr.ty == Type::Real {
                        Number::Real
                    } else {
                        Number::Integer
                    };
                    let op = if *operator == Operator::Plus {
                        Arithmetic::Add
                    } else {
                        Arithmetic::Multiply
                    };
                    self.code.emit(Op::Arithmetic(number, op), right.span);
                }
            }
            ExprKind::Not(_) | ExprKind::Chain(..) => {
                let ends = self.code.labels();
                self.condition(expr, ends);
                self.code.truth_value(ends, expr.span);
            }
        }
    }

    fn condition(&mut self, expr: &Expr, [yes, no]: [Label; 2]) {
        match &expr.kind {
            ExprKind::Not(operand) => self.condition(operand, [no, yes]),
            ExprKind::Chain(first, links) => {
                self.value(first);
                for (index, (_, right)) in links.iter().enumerate() {
                    self.value(right);
                    let less = When::Compare(
                        if right.ty == Type::Real {
                            Operand::Real
                        } else {
                            Operand::Integer
                        },
                        Comparison::Less,
                    );
                    self.code.link(
                        less,
                        (index + 1 == links.len()).then_some([yes, no]),
                        right.span,
                    );
                }
            }
            _ => {
                self.value(expr);
                self.code.decide_on_truth([yes, no], expr.span);
            }
        }
    }
}
