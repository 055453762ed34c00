//! The C for statements, which the threaded and direct back ends share.

use super::function::Function;
use super::text;
use crate::ir::{Callee, Check, Expr, Operation, Place, ProcedureKind, Statement};
use crate::lvm::instruction::{Format, Operand};
use crate::lvm::types::TypeId;

/// Whether the statement's C mentions the place that a fault would report.
pub fn needs_site(function: &Function<'_>, statement: &Statement) -> bool {
    match statement.operation {
        Operation::Assign
        | Operation::Write(_)
        | Operation::WriteLine
        | Operation::Exit
        | Operation::Keep => false,
        Operation::Call(callee) => function.checks_stack(callee),
        _ => true,
    }
}

impl Function<'_> {
    /// One or more lines of C.
    pub fn statement(&self, statement: &Statement) -> Vec<String> {
        let site = format!("AT({})", statement.origin.line);
        let operand = || self.expression(&statement.operands[0]);
        let value = match statement.operation {
            Operation::Assign => {
                return statement
                    .target
                    .iter()
                    .flat_map(|target| self.assignment(target, &statement.operands[0]))
                    .collect();
            }
            Operation::Call(callee) => return self.call(statement, callee, &site),
            Operation::Keep => {
                let keeps: Vec<_> = statement
                    .operands
                    .iter()
                    .map(|it| format!("KEEP({});", self.expression(it)))
                    .collect();
                return vec![keeps.join(" ")];
            }
            Operation::Check(check) => self.check(check, &statement.operands, &site),
            Operation::Write(Format::Plain(kind)) => {
                format!("luca_write_{}({})", suffix(kind), operand())
            }
            Operation::Write(Format::Padded { width }) => {
                format!("luca_write_padded({}, {width})", operand())
            }
            Operation::Write(Format::Scientific { width, decimals }) => {
                format!("luca_write_scientific({}, {width}, {decimals})", operand())
            }
            Operation::WriteLine => "luca_write_line()".to_owned(),
            Operation::Read(Operand::Char) => format!("luca_read_char({site})"),
            Operation::Read(kind) => format!("luca_read_{}(LUCA_WORD_BITS, {site})", suffix(kind)),
            Operation::ReadLine => format!("luca_read_line({site})"),
            Operation::ParseInteger => {
                format!("luca_string_to_int({}, LUCA_WORD_BITS, {site})", operand())
            }
            Operation::Floor => format!("luca_floor({}, LUCA_WORD_BITS, {site})", operand()),
            Operation::New(ty) => self.allocation(ty, &site),
            Operation::NewVector(ty) => {
                let element = self.unit.program.types.inner(ty);
                let (size, has_references) = (
                    self.unit.declare(element, ""),
                    self.unit.has_references(element),
                );
                format!(
                    "luca_new_vector({}, sizeof({size}), {has_references}, {site})",
                    operand()
                )
            }
            Operation::Collect => format!("luca_collect({site})"),
            Operation::Exit => format!("luca_exit({})", operand()),
        };
        vec![self.with_target(statement, &value)]
    }

    fn with_target(&self, statement: &Statement, value: &str) -> String {
        statement.target.as_ref().map_or_else(
            || format!("{value};"),
            |target| format!("{} = {value};", self.place(target)),
        )
    }

    /// The barrier comes first, because the store might change which place `target` names.
    fn assignment(&self, target: &Place, value: &Expr) -> Vec<String> {
        let (unit, address) = (self.unit, self.address(target));
        let needs_barrier = unit.has_heap()
            && unit.has_references(target.ty)
            && self.procedure.may_be_in_heap(target)
            && !matches!(value, Expr::Constant(_));
        let (barrier, store) = match value.loaded() {
            Some(source) if unit.program.types.is_aggregate(target.ty) => {
                let size = format!("sizeof({})", unit.declare(target.ty, ""));
                (
                    format!("remember_all({address}, {size});"),
                    format!("memmove({address}, {}, {size});", self.address(source)),
                )
            }
            _ => (
                format!("remember({address});"),
                format!(
                    "{} = {};",
                    self.place(target),
                    self.converted(value, target.ty)
                ),
            ),
        };
        needs_barrier
            .then_some(barrier)
            .into_iter()
            .chain([store])
            .collect()
    }

    fn check(&self, check: Check, operands: &[Expr], site: &str) -> String {
        let first = self.expression(&operands[0]);
        match check {
            Check::Range { low: 0, high } if high < i64::MAX => {
                format!("check_index({first}, {}, {site})", high + 1)
            }
            Check::Range { low, high } => {
                format!(
                    "check_range({first}, {}, {}, {site})",
                    text::integer(low),
                    text::integer(high)
                )
            }
            Check::VectorIndex => {
                format!(
                    "check_index({}, {}, {site})",
                    self.expression(&operands[1]),
                    self.member(&operands[0], "length")
                )
            }
            Check::TailCalls => format!("check_tail_calls({first}, {site})"),
            Check::Divisor => format!("check_divisor({first} != 0, {site})"),
            Check::Pointer => format!("check_pointer({first}, {site})"),
            Check::Object => format!("check_object({first}, {site})"),
            Check::Class(class) => format!(
                "check_class({first}, &{}.info, {site})",
                self.unit.names.of_class(class)
            ),
        }
    }

    fn allocation(&self, ty: TypeId, site: &str) -> String {
        let names = &self.unit.names;
        let memory = format!(
            "luca_new(&{}, sizeof({}), {site})",
            names.of_pool(ty),
            self.unit.object_type(ty)
        );
        match self.unit.program.types.class(ty) {
            Some(_) => format!("luca_with_class({memory}, &{}.info)", names.of_class(ty)),
            None => memory,
        }
    }

    fn checks_stack(&self, callee: Callee) -> bool {
        self.unit.calls.may_recurse(self.id, callee) || self.unit.large_frame(callee) > 0
    }

    fn call(&self, statement: &Statement, callee: Callee, site: &str) -> Vec<String> {
        let unit = self.unit;
        let signature = &unit.program.procedures[callee.representative(&unit.program.types)];
        let arguments: Vec<_> = (statement
            .operands
            .iter()
            .zip(&signature.variables)
            .enumerate())
        .map(|(position, (actual, formal))| {
            let is_receiver = position == 0 && signature.kind == ProcedureKind::Method;
            self.converted(
                actual,
                if is_receiver {
                    TypeId::OBJECT
                } else {
                    formal.ty
                },
            )
        })
        .collect();
        let function = match callee {
            Callee::Procedure(procedure) => unit.names.procedures[procedure].clone(),
            Callee::Method(class, slot) => {
                format!(
                    "(({})METHOD({}, {slot}))",
                    unit.method_type(class, slot),
                    arguments[0]
                )
            }
        };
        let mut call =
            self.with_target(statement, &format!("{function}({})", arguments.join(", ")));
        if unit.calls.may_recurse(self.id, callee) {
            call += " NO_TAIL_CALL();";
        }
        let check = self
            .checks_stack(callee)
            .then(|| format!("check_stack({}, {site});", unit.large_frame(callee)));
        check.into_iter().chain([call]).collect()
    }
}

fn suffix(operand: Operand) -> &'static str {
    ["int", "real", "char", "string", "address"][operand as usize]
}
