//! The C for statements, which the threaded and direct back ends share.

use super::expressions::without_negative;
use super::scope::Scope;
use super::views::housed_by;
use crate::ir::expr::{Condition, Expr, Mode, Place};
use crate::ir::model::{Call, Callee, Live, Operation, ProcedureKind, Statement, StatementKind};
use crate::ir::walk::Walk;
use crate::lvm::instruction::{Format, Operand};
use crate::lvm::types::TypeId;
use crate::machine::Arithmetic;

impl Scope<'_> {
    /// Whether the procedure's C mentions a place that a fault would report.
    pub fn needs_site(&self) -> bool {
        let has_site = |statement: &Statement| match &statement.kind {
            StatementKind::Compute { .. } | StatementKind::Check(_) | StatementKind::Collect => {
                true
            }
            StatementKind::Call(call) => {
                self.unit.request.is_for_debugger() || self.stack_check(call.callee).is_some()
            }
            _ => false,
        };
        let mut found = self.procedure.statements().any(has_site);
        self.procedure
            .visit_tests(|test| found |= matches!(test, Condition::Checked { .. }));
        found
    }

    /// One or more lines of C.
    pub fn statement(&self, statement: &Statement) -> Vec<String> {
        let site = format!("AT({})", statement.origin.line);
        let line = match &statement.kind {
            StatementKind::Assign { target, value } => self.assignment(target, value),
            StatementKind::Copy { target, source } => format!(
                "memmove({}, {}, {});",
                self.address(target),
                self.address(source),
                self.size_of(target)
            ),
            StatementKind::Clear { target } => self.clear(target),
            StatementKind::Compute { target, operation } => format!(
                "{} = {};",
                self.place(target),
                self.operation(operation, statement, &site)
            ),
            StatementKind::Call(call) => return self.call(call, statement, &site),
            StatementKind::Check(check) => self.check(check, statement.origin.line) + ";",
            StatementKind::Write { format, value } => self.write(*format, value),
            StatementKind::WriteLine => "luca_write_line();".to_owned(),
            StatementKind::Collect => format!("luca_collect({}, {site});", self.roots(statement)),
            StatementKind::Exit { status } => format!("luca_exit({});", self.expression(status)),
            StatementKind::Remember(place) if self.unit.program.types.is_aggregate(place.ty) => {
                format!(
                    "remember_all({}, {});",
                    self.address(place),
                    self.size_of(place)
                )
            }
            StatementKind::Remember(place) => format!("remember({});", self.address(place)),
            StatementKind::MayLoopForever => "MAY_LOOP_FOREVER();".to_owned(),
        };
        let housed = housed_by(statement, self.procedure)
            .and_then(|local| Some((self.views.get(&local)?, &self.names[local])));
        match housed {
            Some((view, vector)) => vec![line, format!("{view} = {vector}->value;")],
            None => vec![line],
        }
    }

    fn assignment(&self, target: &Place, value: &Expr) -> String {
        let place = self.place(target);
        let Some((op, operand)) = as_update(target, value) else {
            return format!("{place} = {};", self.converted(value, target.ty));
        };
        let (op, operand) = without_negative(op, operand);
        let operand = self.expression(&operand);
        // `*p++` would step the pointer.
        let is_plain = !place.starts_with('*');
        match op {
            Arithmetic::Add if operand == "1" && is_plain => format!("{place}++;"),
            Arithmetic::Subtract if operand == "1" && is_plain => format!("{place}--;"),
            _ => format!("{place} {}= {operand};", op.symbol()),
        }
    }

    fn size_of(&self, place: &Place) -> String {
        format!("sizeof({})", self.unit.type_name(place.ty))
    }

    pub fn zero(&self, ty: TypeId) -> &'static str {
        match ty {
            _ if self.unit.program.types.is_traced(ty) => "NULL",
            _ if self.unit.program.types.is_aggregate(ty) => "{}",
            TypeId::BOOLEAN => "false",
            _ => "0",
        }
    }

    pub fn clear(&self, target: &Place) -> String {
        if self.unit.program.types.is_aggregate(target.ty) {
            format!(
                "memset({}, 0, {});",
                self.address(target),
                self.size_of(target)
            )
        } else {
            format!("{} = {};", self.place(target), self.zero(target.ty))
        }
    }

    /// What a statement that may collect garbage passes on as its roots.
    fn roots(&self, statement: &Statement) -> String {
        let live = statement
            .live
            .as_deref()
            .expect("internal error: the `roots` pass lists them wherever they are needed");
        if live.is_empty() {
            "callers".to_owned()
        } else {
            format!("LIVE({})", self.root_list(live).join(", "))
        }
    }

    pub fn root_list(&self, live: &[Live]) -> Vec<String> {
        let entry = |entry: &Live| match *entry {
            Live::Value(local) => self.names[local].clone(),
            Live::Inside(local) => format!(
                "INSIDE({}, {})",
                self.names[local],
                self.unit.layout_of(self.procedure.variables[local].ty)
            ),
        };
        live.iter().map(entry).collect()
    }

    fn operation(&self, operation: &Operation, statement: &Statement, site: &str) -> String {
        let names = &self.unit.names.types;
        match operation {
            Operation::Read(kind) => format!("luca_read_{}({site})", suffix(*kind)),
            Operation::ReadLine => format!("luca_read_line({}, {site})", self.roots(statement)),
            Operation::ParseInteger(text) => {
                format!("luca_string_to_int({}, {site})", self.expression(text))
            }
            Operation::Floor(value) => format!("luca_floor({}, {site})", self.expression(value)),
            Operation::Truncate(value) => {
                format!("luca_truncate({}, {site})", self.expression(value))
            }
            &Operation::New(ty) => {
                let memory = format!(
                    "NEW({}, sizeof({}), {}, {site})",
                    names[ty].pool,
                    self.unit.object_type(ty),
                    self.roots(statement)
                );
                if self.unit.program.types.is_class(ty) {
                    format!("luca_with_class({memory}, {})", self.class_info(ty))
                } else {
                    memory
                }
            }
            Operation::NewVector { ty, length } => {
                format!(
                    "luca_new_vector(&{}, {}, {}, {site})",
                    names[*ty].pool,
                    self.expression(length),
                    self.roots(statement)
                )
            }
        }
    }

    fn write(&self, format: Format, value: &Expr) -> String {
        let value = self.expression(value);
        match format {
            Format::Plain(kind) => format!("luca_write_{}({value});", suffix(kind)),
            Format::Padded { width } => format!("luca_write_padded({value}, {width});"),
            Format::Scientific { width, decimals } => {
                format!("luca_write_scientific({value}, {width}, {decimals});")
            }
        }
    }

    /// The room that the stack must have before a call, if that needs checking.
    fn stack_check(&self, callee: Callee) -> Option<u64> {
        let room = self.unit.frames.room_to_check(callee, &self.unit.calls);
        (room > 0).then_some(room)
    }

    fn call(&self, call: &Call, statement: &Statement, site: &str) -> Vec<String> {
        let unit = self.unit;
        let leader = unit.calls.leader(call.callee);
        let signature = &unit.program.procedures[leader];
        let mut arguments = Vec::new();
        for (argument, formal) in call.arguments.iter().zip(&signature.variables) {
            let is_receiver = arguments.is_empty() && signature.kind == ProcedureKind::Method;
            arguments.push(self.converted(
                argument,
                if is_receiver {
                    TypeId::OBJECT
                } else {
                    formal.ty
                },
            ));
        }
        let function = match call.callee {
            Callee::Procedure(procedure) => unit.names.procedures[procedure].clone(),
            Callee::Method { slot, .. } => unit.dispatcher_name(leader, slot).to_owned(),
        };
        if unit.calls.may_collect(statement) {
            arguments.push(self.roots(statement));
        }

        let mut line = format!("{function}({});", arguments.join(", "));
        if let Some(result) = &call.result {
            line = format!("{} = {line}", self.place(result));
        }
        if unit.request.is_for_debugger() {
            line = format!("CALLING({site}); {line} RETURNED();");
        }
        let recurses = unit.calls.may_recurse(self.id, call.callee);
        if recurses && !self.procedure.recursion_ends {
            line += " NO_TAIL_CALL();";
        }

        let mut lines = Vec::new();
        lines.extend(
            self.stack_check(call.callee)
                .map(|room| format!("check_stack({room}, {site});")),
        );
        if recurses {
            lines.push(line);
            return lines;
        }
        lines.extend(unit.recursions.note(leader));
        lines.push(line);
        if unit.recursions.is_entered_by(leader) {
            lines.extend(unit.recursions.note(unit.calls.leader_of(self.id)));
        }
        lines
    }
}

fn suffix(operand: Operand) -> &'static str {
    match operand {
        Operand::Integer => "int",
        Operand::Real => "real",
        Operand::Char => "char",
        Operand::String => "string",
        Operand::Address => unreachable!("LVM neither reads nor writes an address"),
    }
}

/// For `x := x + y`, the operator and `y`, if C's `+=` will do.
fn as_update<'a>(target: &Place, value: &'a Expr) -> Option<(Arithmetic, &'a Expr)> {
    match value {
        Expr::Binary {
            op,
            mode: Mode::Exact | Mode::Real,
            left,
            right,
        } if left.loaded() == Some(target) && target.ty != TypeId::BOOLEAN => Some((*op, right)),
        _ => None,
    }
}
