//! Warnings about a correct NQC program. Those about grouping are in `surprises`.

use super::tree::{
    Call, Callee, Expr, ExprKind, Function, FunctionId, Place, PlaceKind, Program, Statement,
    VariableId,
};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::suspects::Suspects;
use crate::machine::Constant;

#[derive(PartialEq, Eq, Hash)]
enum Name {
    Variable(FunctionId, VariableId),
    Function(FunctionId),
}

pub fn warn(program: &Program<'_>, diagnostics: &mut Diagnostics) {
    let mut suspects = Suspects::new();
    suspects.note_read(Name::Function(program.main));
    for (id, function) in program.functions.iter_enumerated() {
        let mut walker = Walker {
            id,
            function,
            suspects: &mut suspects,
        };
        walker.statements(&function.body);
        walker.variables();
        // As in C, MAIN need not say that all went well.
        if id != program.main {
            walker.result();
        }
    }
    for (id, function) in program.functions.iter_enumerated() {
        suspects.check_used(
            &Name::Function(id),
            "function",
            function.name.text,
            function.name.span,
        );
    }
    suspects.report(diagnostics);
}

struct Walker<'a> {
    id: FunctionId,
    function: &'a Function<'a>,
    suspects: &'a mut Suspects<Name>,
}

impl Walker<'_> {
    fn name(&self, variable: VariableId) -> Name {
        Name::Variable(self.id, variable)
    }

    fn variables(&mut self) {
        let result = self.function.result_variable();
        for (id, variable) in self.function.variables.iter_enumerated() {
            let name = self.name(id);
            let text = variable.name.text;
            if id < result {
                let advice = format!(
                    "to change the caller's variable, take a `{}`, and assign to `DEREF {text}`",
                    variable.ty.pointer()
                );
                self.suspects
                    .check_value_formal(&name, text, variable.name.span, advice);
            } else if id > result || !self.function.has_result {
                self.suspects
                    .check_used(&name, "variable", text, variable.name.span);
            }
        }
    }

    fn result(&mut self) {
        let result = self.name(self.function.result_variable());
        if self.function.has_result && !self.suspects.is_used(&result) {
            let name = self.function.name;
            let warning =
                Diagnostic::warning(name.span, format!("`{}` never sets its result", name.text));
            self.suspects.warn(warning.help(format!(
                "assign to the function's name: `{} := ...;`",
                name.text
            )));
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Assign(place, value) => {
                    if let PlaceKind::Variable(variable, _) = place.kind {
                        self.suspects
                            .note_assignment(self.name(variable), place.span);
                    }
                    self.bounds(place);
                    self.operands(place);
                    self.expression(value);
                }
                Statement::Call(call) => self.call(call),
                Statement::If(condition, then, otherwise) => {
                    self.expression(condition);
                    self.statements(then);
                    self.statements(otherwise);
                }
                Statement::Loop {
                    condition, body, ..
                } => {
                    self.expression(condition);
                    self.statements(body);
                }
            }
        }
    }

    fn call(&mut self, call: &Call) {
        if let Callee::Function(callee) = call.callee
            && callee != self.id
        {
            self.suspects.note_read(Name::Function(callee));
        }
        for argument in &call.arguments {
            self.expression(argument);
        }
    }

    fn read(&mut self, place: &Place) {
        if let PlaceKind::Variable(variable, _) = place.kind {
            self.suspects.note_read(self.name(variable));
        }
        self.operands(place);
    }

    fn operands(&mut self, place: &Place) {
        match &place.kind {
            PlaceKind::Variable(_, indices) => {
                for index in indices {
                    self.expression(index);
                }
            }
            PlaceKind::Target(pointer, index) => {
                self.expression(pointer);
                if let Some(index) = index {
                    self.expression(index);
                }
            }
        }
    }

    fn bounds(&mut self, place: &Place) {
        let PlaceKind::Variable(variable, indices) = &place.kind else {
            return;
        };
        for (index, size) in indices
            .iter()
            .zip(&self.function.variables[*variable].sizes)
        {
            if let Some(value) = constant_value(index) {
                self.suspects.check_index(value, index.span, 0, size - 1);
            }
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(_) => {}
            ExprKind::Load(place) => {
                self.bounds(place);
                self.read(place);
            }
            // `&v[n]` may mark the end of an array.
            ExprKind::Address(place) => self.read(place),
            ExprKind::Rows(matrix) => self.suspects.note_read(self.name(*matrix)),
            ExprKind::Call(call) => self.call(call),
            ExprKind::Negate(operand) | ExprKind::Not(operand) => self.expression(operand),
            ExprKind::Arithmetic(first, links) => {
                self.expression(first);
                for (operator, _, operand) in links {
                    self.expression(operand);
                    if let ExprKind::Constant(value) = &operand.kind {
                        self.suspects.check_operand(*operator, value, operand.span);
                    }
                }
            }
            ExprKind::Logic(first, links) => {
                self.expression(first);
                for (_, operand) in links {
                    self.expression(operand);
                }
            }
        }
    }
}

fn constant_value(expr: &Expr) -> Option<i64> {
    match &expr.kind {
        ExprKind::Constant(Constant::Integer(value)) => Some(*value),
        ExprKind::Negate(operand) => constant_value(operand)?.checked_neg(),
        _ => None,
    }
}
