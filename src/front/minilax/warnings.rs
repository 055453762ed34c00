//! Warnings about a correct MiniLAX program.

use super::tree::{Expr, ExprKind, Place, ProcedureId, Program, Statement, VariableId};
use crate::diagnostic::Diagnostics;
use crate::front::suspects::Suspects;
use crate::machine::Constant;

#[derive(PartialEq, Eq, Hash)]
enum Name {
    Variable(VariableId),
    Procedure(ProcedureId),
}

pub fn warn(program: &Program<'_>, diagnostics: &mut Diagnostics) {
    let mut walker = Walker {
        program,
        suspects: Suspects::new(),
    };
    walker
        .suspects
        .note_read(Name::Procedure(ProcedureId::PROGRAM));
    for (id, procedure) in program.procedures.iter_enumerated() {
        walker.statements(&procedure.body);
        for &callee in procedure.calls.iter().filter(|&&callee| callee != id) {
            walker.suspects.note_read(Name::Procedure(callee));
        }
    }
    let mut suspects = walker.suspects;
    for (id, procedure) in program.procedures.iter_enumerated() {
        suspects.check_used(
            &Name::Procedure(id),
            "procedure",
            procedure.name.text,
            procedure.name.span,
        );
        for &local in &procedure.locals {
            let name = program.variables[local].name;
            suspects.check_used(&Name::Variable(local), "variable", name.text, name.span);
        }
        for &formal in &procedure.formals {
            if !program.variables[formal].is_var {
                let name = program.variables[formal].name;
                let advice = format!(
                    "to change the caller's variable, declare it as `VAR {}`",
                    name.text
                );
                suspects.check_value_formal(&Name::Variable(formal), name.text, name.span, advice);
            }
        }
    }
    suspects.report(diagnostics);
}

struct Walker<'a> {
    program: &'a Program<'a>,
    suspects: Suspects<Name>,
}

impl Walker<'_> {
    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Assign(place, value) => {
                    self.assigned(place);
                    self.expression(value);
                }
                Statement::Call(_, actuals, _) => {
                    for actual in actuals {
                        self.expression(actual);
                    }
                }
                Statement::If(condition, then, otherwise) => {
                    self.expression(condition);
                    self.statements(then);
                    self.statements(otherwise);
                }
                Statement::While(condition, body) => {
                    self.expression(condition);
                    self.statements(body);
                }
                Statement::Read(place) => self.assigned(place),
                Statement::Write(value) => self.expression(value),
            }
        }
    }

    fn assigned(&mut self, place: &Place) {
        self.suspects
            .note_assignment(Name::Variable(place.variable), place.span);
        self.indices(place);
    }

    fn indices(&mut self, place: &Place) {
        for (array, index) in &place.indices {
            self.expression(index);
            if let ExprKind::Constant(Constant::Integer(value)) = index.kind {
                let array = self.program.arrays[*array];
                self.suspects
                    .check_index(value, index.span, array.low, array.high);
            }
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(_) => {}
            ExprKind::Load(place) | ExprKind::Address(place) => {
                self.suspects.note_read(Name::Variable(place.variable));
                self.indices(place);
            }
            ExprKind::Not(operand) | ExprKind::Float(operand) => self.expression(operand),
            ExprKind::Chain(first, links) => {
                self.expression(first);
                for (_, operand) in links {
                    self.expression(operand);
                }
            }
        }
    }
}
