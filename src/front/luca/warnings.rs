//! Warnings about a correct Luca program.

use std::collections::HashSet;

use super::tree::{
    Expr, ExprKind, Place, Procedure, Relation, Selector, Statement, StatementKind, Unary,
};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::front::builder::Builder;
use crate::front::suspects::Suspects;
use crate::lvm::symbol::{SymbolId, SymbolKind, TypeDef};
use crate::machine::{Arithmetic, Constant};
use crate::source::Span;

pub fn warn(symbols: &Builder<'_>, procedures: &[Procedure], diagnostics: &mut Diagnostics) {
    let mut walker = Walker {
        symbols,
        current: SymbolId::MAIN,
        suspects: Suspects::new(),
    };
    for procedure in procedures {
        walker.current = procedure.symbol;
        walker.statements(&procedure.body);
    }
    walker.declarations();
    walker.suspects.report(diagnostics);
}

struct Walker<'a> {
    symbols: &'a Builder<'a>,
    current: SymbolId,
    suspects: Suspects<SymbolId>,
}

impl Walker<'_> {
    fn declarations(&mut self) {
        let mut methods = HashSet::new();
        for symbol in self.symbols.symbols.values() {
            if let SymbolKind::Method { procedure, .. } = symbol.kind {
                methods.insert(procedure);
            }
        }
        for (id, symbol) in &self.symbols.symbols {
            let name = &symbol.name;
            let span = symbol.origin.span;
            match symbol.kind {
                // The compiler's own names start so.
                _ if name.starts_with('$') => {}
                SymbolKind::Variable { .. } => self.suspects.check_used(id, "variable", name, span),
                SymbolKind::Procedure { .. } if !methods.contains(id) => {
                    self.suspects.check_used(id, "procedure", name, span)
                }
                SymbolKind::Formal {
                    is_var: false,
                    copy,
                    ..
                } => {
                    let variable = if copy == SymbolId::NO_SYMBOL {
                        *id
                    } else {
                        copy
                    };
                    let advice =
                        format!("to change the caller's variable, declare it as `VAR {name}`");
                    self.suspects
                        .check_value_formal(&variable, name, span, advice);
                }
                _ => {}
            }
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        let is_exit = |pair: &&[Statement; 2]| matches!(pair[0].kind, StatementKind::Exit);
        if let Some([exit, next]) = statements.array_windows().find(is_exit) {
            let warning = Diagnostic::warning(next.span, "this statement can never run");
            self.suspects
                .warn(warning.also(exit.span, "this leaves the loop first"));
        }
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Assign(place, value) => {
                self.assigned(place);
                self.expression(value);
            }
            StatementKind::Call(callee, actuals) => {
                if *callee != self.current {
                    self.suspects.note_read(*callee);
                }
                for actual in actuals {
                    self.expression(actual);
                }
            }
            StatementKind::Write(value) => self.expression(value),
            StatementKind::Read(place) => self.assigned(place),
            StatementKind::If(condition, then, otherwise) => {
                self.expression(condition);
                self.statements(then);
                self.statements(otherwise);
            }
            StatementKind::While(condition, body) | StatementKind::Repeat(body, condition) => {
                self.expression(condition);
                self.statements(body);
            }
            StatementKind::Loop(body) => self.statements(body),
            StatementKind::For(counting, body) => {
                self.read(&counting.counter);
                self.expression(&counting.first);
                self.expression(&counting.last);
                self.statements(body);
            }
            StatementKind::WriteLine | StatementKind::Exit | StatementKind::Collect => {}
        }
    }

    fn assigned(&mut self, place: &Place) {
        let is_in_variable = place
            .steps
            .iter()
            .all(|step| matches!(step.selector, Selector::Index(_) | Selector::Field(_)));
        if is_in_variable {
            self.suspects.note_assignment(place.variable, place.span);
            self.indices(place);
        } else {
            self.read(place);
        }
    }

    fn read(&mut self, place: &Place) {
        self.suspects.note_read(place.variable);
        self.indices(place);
    }

    fn indices(&mut self, place: &Place) {
        for step in &place.steps {
            let Selector::Index(index) = &step.selector else {
                continue;
            };
            self.expression(index);
            if let SymbolKind::Type(TypeDef::Array { count, .. }) = *self.symbols.kind(step.from)
                && let Some(value) = constant_value(index)
            {
                self.suspects
                    .check_index(value, index.span, 0, count as i64 - 1);
            }
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(Constant::String(text)) => self.string(text, expr.span),
            ExprKind::Constant(_) | ExprKind::New => {}
            ExprKind::Load(place) | ExprKind::Address(place) => self.read(place),
            ExprKind::Unary(_, operand) => self.expression(operand),
            ExprKind::Arithmetic(first, links) => {
                self.expression(first);
                for (operator, _, operand) in links {
                    self.expression(operand);
                    if let ExprKind::Constant(value) = &operand.kind {
                        self.suspects.check_operand(*operator, value, operand.span);
                    }
                }
            }
            ExprKind::Relation(first, links) => {
                self.expression(first);
                for (relation, _) in links {
                    if let Relation::Compare(_, operand) = relation {
                        self.expression(operand);
                    }
                }
            }
            ExprKind::And(operands) | ExprKind::Or(operands) => {
                for operand in operands {
                    self.expression(operand);
                }
            }
        }
    }

    fn string(&mut self, text: &str, span: Span) {
        let is_windows_path = text.contains(r":\") && !text.ends_with(r"\n");
        if text.contains(r"\n") && !is_windows_path {
            let warning = Diagnostic::warning(span, r"`\n` is no line end in a Luca string")
                .label("this prints a backslash and an `n`");
            self.suspects
                .warn(warning.help("end the line with `WRITELN;`"));
        }
    }
}

/// It keeps to 32 bits, where no word size makes it wrap.
fn constant_value(expr: &Expr) -> Option<i64> {
    match &expr.kind {
        ExprKind::Constant(Constant::Integer(value)) => Some(*value),
        ExprKind::Unary(Unary::Negate, operand) => constant_value(operand)?.checked_neg(),
        ExprKind::Arithmetic(first, links) => {
            let mut value = i32::try_from(constant_value(first)?).ok()?;
            for (operator, _, operand) in links {
                let operand = i32::try_from(constant_value(operand)?).ok()?;
                value = match operator {
                    Arithmetic::Add => value.checked_add(operand)?,
                    Arithmetic::Subtract => value.checked_sub(operand)?,
                    Arithmetic::Multiply => value.checked_mul(operand)?,
                    Arithmetic::Divide => value.checked_div(operand)?,
                    Arithmetic::Remainder => value.checked_rem(operand)?,
                };
            }
            Some(value.into())
        }
        _ => None,
    }
}
