//! The C for statements, which the threaded and direct back ends share.

use super::scope::Scope;
use super::text;
use crate::ir::expr::{Expr, Place};
use crate::ir::model::{
    Call, Callee, Check, Live, Operation, ProcedureKind, Statement, StatementKind,
};
use crate::lvm::instruction::{Format, Operand};
use crate::lvm::types::TypeId;

impl Scope<'_> {
    /// Whether the statement's C mentions the place that a fault would report.
    pub fn needs_site(&self, statement: &Statement) -> bool {
        match &statement.kind {
            StatementKind::Compute { .. } | StatementKind::Check(_) | StatementKind::Collect => {
                true
            }
            StatementKind::Call(call) => self.stack_check(call.callee).is_some(),
            _ => false,
        }
    }

    /// One or more lines of C.
    pub fn statement(&self, statement: &Statement) -> Vec<String> {
        let site = format!("AT({})", statement.origin.line);
        let line = match &statement.kind {
            StatementKind::Assign { target, value } => format!(
                "{} = {};",
                self.place(target),
                self.converted(value, target.ty)
            ),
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
            StatementKind::Check(check) => self.check(check, &site),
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
        vec![line]
    }

    fn size_of(&self, place: &Place) -> String {
        format!("sizeof({})", self.unit.type_name(place.ty))
    }

    pub fn zero(&self, ty: TypeId) -> &'static str {
        match ty {
            _ if self.unit.program.types.is_traced(ty) => "NULL",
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
            Operation::Read(Operand::Char) => format!("luca_read_char({site})"),
            Operation::Read(kind) => format!("luca_read_{}(LUCA_WORD_BITS, {site})", suffix(*kind)),
            Operation::ReadLine => format!("luca_read_line({}, {site})", self.roots(statement)),
            Operation::ParseInteger(text) => format!(
                "luca_string_to_int({}, LUCA_WORD_BITS, {site})",
                self.expression(text)
            ),
            Operation::Floor(value) => format!(
                "luca_floor({}, LUCA_WORD_BITS, {site})",
                self.expression(value)
            ),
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

    fn check(&self, check: &Check, site: &str) -> String {
        let (function, operands) = match *check {
            Check::Range {
                ref value,
                low: 0,
                high,
            } if high < i64::MAX => (
                "check_index",
                vec![self.expression(value), text::integer(high + 1)],
            ),
            Check::Range {
                ref value,
                low,
                high,
            } => (
                "check_range",
                vec![
                    self.expression(value),
                    text::integer(low),
                    text::integer(high),
                ],
            ),
            Check::Element {
                ref vector,
                ref index,
            } => (
                "check_index",
                vec![
                    self.expression(index),
                    format!("length_of({})", self.expression(vector)),
                ],
            ),
            Check::TailCalls(ref count) => ("check_tail_calls", vec![self.expression(count)]),
            Check::Divisor(ref divisor) => (
                "check_divisor",
                vec![format!("{} != 0", self.expression(divisor))],
            ),
            Check::NotNull {
                ref reference,
                is_object: false,
            } => ("check_pointer", vec![self.expression(reference)]),
            Check::NotNull {
                ref reference,
                is_object: true,
            } => ("check_object", vec![self.expression(reference)]),
            Check::Class { ref object, class } => (
                "check_class",
                vec![self.expression(object), self.class_info(class)],
            ),
        };
        format!("{function}({}, {site});", operands.join(", "))
    }

    /// The room that the stack must have before a call, if that needs checking.
    fn stack_check(&self, callee: Callee) -> Option<u64> {
        let unit = self.unit;
        let room = unit.frames.room_to_check(callee, &unit.calls);
        (room > 0 || unit.calls.may_recurse(self.id, callee)).then_some(room)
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
            Callee::Method { slot, .. } => format!(
                "(({})METHOD({}, {}))",
                unit.names.signatures[leader],
                arguments[0],
                slot.index()
            ),
        };
        if unit.calls.may_collect(statement) {
            arguments.push(self.roots(statement));
        }

        let mut line = format!("{function}({});", arguments.join(", "));
        if let Some(result) = &call.result {
            line = format!("{} = {line}", self.place(result));
        }
        if unit.calls.may_recurse(self.id, call.callee) {
            line += " NO_TAIL_CALL();";
        }
        match self.stack_check(call.callee) {
            Some(room) => vec![format!("check_stack({room}, {site});"), line],
            None => vec![line],
        }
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
