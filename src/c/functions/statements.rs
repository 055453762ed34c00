//! The C for statements, which the threaded and direct back ends share.

use super::clones;
use super::expressions::without_negative;
use super::scope::Scope;
use crate::c::code::{Code, Gap, assign, call, code, join};
use crate::ir::expr::{Expr, Mode, Place};
use crate::ir::model::{
    Call, Callee, Live, Operation, ProcedureKind, Start, Statement, StatementKind,
};
use crate::ir::origin::Origin;
use crate::ir::walk::Walk;
use crate::lvm::instruction::{Format, Operand};
use crate::lvm::types::TypeId;
use crate::machine::{Arithmetic, Constant};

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
        let is_own = |origin: &Origin| origin.inlined_from.is_none();
        let mut statements = self.procedure.statements();
        let mut found =
            statements.any(|statement| has_site(statement) && is_own(&statement.origin));
        self.procedure
            .visit_tests(|test| found |= test.site().is_some_and(|origin| is_own(&origin)));
        found
    }

    /// One or more lines of C.
    pub fn statement(&self, statement: &Statement) -> Vec<Code> {
        let mut lines = Vec::from_iter(statement.target().and_then(|target| self.touch(target)));
        if let Some(call) = statement.as_call() {
            lines.extend(self.call(call, statement));
            return lines;
        }
        lines.push(code![self.clause(statement), ";"]);
        if let StatementKind::Compute { target, .. } = &statement.kind
            && let Some(vector) = target.as_local()
            && let Some(view) = self.views.get(&vector)
        {
            lines.push(code![assign(view, &self.names[vector]), "->value;"]);
        }
        lines
    }

    /// Notes a store into a part of a variable that is kept between calls.
    fn touch(&self, target: &Place) -> Option<Code> {
        let local = target.local_root()?;
        let touched = self.touched.get(&local)?;
        let noted = call(
            "TOUCH",
            [
                code![&self.names[local]],
                touched.into(),
                self.place(target),
            ],
        );
        (!target.path.is_empty()).then(|| code![noted, ";"])
    }

    /// A statement as one expression, which could stand in the heading of a `for`.
    pub fn clause(&self, statement: &Statement) -> Code {
        let origin = statement.origin;
        match &statement.kind {
            StatementKind::Assign { target, value } => self.assignment(target, value),
            StatementKind::Copy { target, source } => code!["memmove"].called_with([
                self.address(target),
                self.address(source),
                self.size_of(target),
            ]),
            StatementKind::Clear { target } => self.clear(target),
            StatementKind::Compute { target, operation } => {
                assign(self.place(target), self.operation(operation, statement))
            }
            StatementKind::Call(call) => self.bare_call(call, statement),
            StatementKind::Check(check) => self.check(check, origin),
            StatementKind::Write { format, value } => self.write(*format, value),
            StatementKind::WriteLine => call("luca_write_line", []),
            StatementKind::Collect => {
                call("luca_collect", [self.roots(statement), self.site(origin)])
            }
            StatementKind::Exit { status } => call("luca_exit", [self.expression(status)]),
            StatementKind::Remember(place) if self.unit.program.types.is_aggregate(place.ty) => {
                call("remember_all", [self.address(place), self.size_of(place)])
            }
            StatementKind::Remember(place) => call("remember", [self.address(place)]),
            StatementKind::MayLoopForever => call("MAY_LOOP_FOREVER", []),
        }
    }

    fn assignment(&self, target: &Place, value: &Expr) -> Code {
        let place = self.place(target);
        let Some((op, operand)) = as_update(target, value) else {
            return assign(place, self.converted(value, target.ty));
        };
        let (op, operand) = without_negative(op, operand);
        let one = Constant::Integer(1);
        // `*p++` would step the pointer.
        let can_step = operand.as_integer() == Some(1)
            && self.constant_name(&one).is_none()
            && !self.is_indirect(target);
        match op {
            Arithmetic::Add if can_step => code![place, "++"],
            Arithmetic::Subtract if can_step => code![place, "--"],
            _ => code![
                place,
                " ",
                op.symbol(),
                "=",
                Gap::Space,
                self.expression(&operand)
            ],
        }
    }

    fn size_of(&self, place: &Place) -> Code {
        code!["sizeof(", self.unit.type_name(place.ty), ")"]
    }

    pub fn zero(&self, ty: TypeId) -> &'static str {
        match ty {
            _ if self.unit.program.types.is_traced(ty) => "NULL",
            _ if self.unit.program.types.is_aggregate(ty) => "{}",
            TypeId::BOOLEAN => "false",
            _ => "0",
        }
    }

    fn clear(&self, target: &Place) -> Code {
        let local = target.as_local();
        if let Some(touched) = local.and_then(|local| self.touched.get(&local)) {
            call("ZERO_TOUCHED", [self.place(target), touched.into()])
        } else if local.is_some_and(|local| self.procedure.variables[local].start == Start::Unset) {
            call("ZERO", [self.place(target)])
        } else if self.unit.program.types.is_aggregate(target.ty) {
            code!["memset"].called_with([self.address(target), "0".into(), self.size_of(target)])
        } else {
            assign(self.place(target), self.zero(target.ty))
        }
    }

    /// What a safepoint passes on as its roots.
    fn roots(&self, statement: &Statement) -> Code {
        let live = statement
            .live
            .as_deref()
            .expect("internal error: the `roots` pass lists them at every safepoint");
        if live.is_empty() {
            "callers".into()
        } else {
            call("LIVE", self.root_list(live))
        }
    }

    pub fn root_list(&self, live: &[Live]) -> Vec<Code> {
        let entry = |entry: &Live| match *entry {
            Live::Value(local) => code![&self.names[local]],
            Live::Inside(local) => {
                let layout = self.unit.layout_of(self.procedure.variables[local].ty);
                call("INSIDE", [code![&self.names[local]], layout])
            }
        };
        live.iter().map(entry).collect()
    }

    fn operation(&self, operation: &Operation, statement: &Statement) -> Code {
        let unit = self.unit;
        let site = self.site(statement.origin);
        match *operation {
            Operation::Read(Operand::Real) => call("luca_read_real", [site]),
            Operation::Read(Operand::Char) => call("luca_read_char", [site]),
            Operation::Read(_) => call("luca_read_int", [site]),
            Operation::AtEnd => call("luca_at_end", [site]),
            Operation::ReadLine => call("luca_read_line", [self.roots(statement), site]),
            Operation::ParseInteger(ref text) => {
                call("luca_string_to_int", [self.expression(text), site])
            }
            Operation::Floor(ref value) => call("luca_floor", [self.expression(value), site]),
            Operation::Truncate(ref value) => call("luca_truncate", [self.expression(value), site]),
            Operation::New(ty) => {
                let pool = code![&unit.names.types[ty].pool];
                let size = code!["sizeof(", unit.object_type(ty), ")"];
                let memory = call("NEW", [pool, size, self.roots(statement), site]);
                if unit.program.types.is_class(ty) {
                    call("luca_with_class", [memory, unit.class_info(ty)])
                } else {
                    memory
                }
            }
            Operation::NewVector { ty, ref length } => {
                let pools = code!["&", &unit.names.types[ty].pool];
                call(
                    "luca_new_vector",
                    [pools, self.expression(length), self.roots(statement), site],
                )
            }
        }
    }

    fn write(&self, format: Format, value: &Expr) -> Code {
        let (function, numbers) = match format {
            Format::Plain(Operand::Real) => ("luca_write_real", vec![]),
            Format::Plain(Operand::Char) => ("luca_write_char", vec![]),
            Format::Plain(Operand::String) => ("luca_write_string", vec![]),
            Format::Plain(_) => ("luca_write_int", vec![]),
            Format::Padded { width } => ("luca_write_padded", vec![width]),
            Format::Scientific { width, decimals } => {
                ("luca_write_scientific", vec![width, decimals])
            }
        };
        let mut arguments = vec![self.expression(value)];
        arguments.extend(numbers.iter().map(|number| number.to_string().into()));
        call(function, arguments)
    }

    /// The room that the stack must have before a call, if that needs checking.
    fn stack_check(&self, callee: Callee) -> Option<u64> {
        self.unit
            .frames
            .room_to_check(self.id, callee, &self.unit.calls)
    }

    fn bare_call(&self, call: &Call, statement: &Statement) -> Code {
        let unit = self.unit;
        let leader = unit.calls.leader(call.callee);
        let signature = &unit.program.procedures[leader];
        let mut arguments = Vec::new();
        for (argument, formal) in call.arguments.iter().zip(&signature.variables) {
            let is_receiver = arguments.is_empty() && signature.kind == ProcedureKind::Method;
            let wanted = if is_receiver {
                TypeId::OBJECT
            } else {
                formal.ty
            };
            arguments.push(self.converted(argument, wanted));
        }
        if unit.calls.may_collect(statement) {
            arguments.push(self.roots(statement));
        }
        let function = match call.callee {
            Callee::Procedure(procedure) => clones::function_to_call(unit, procedure),
            Callee::Method { slot, .. } => unit.dispatcher_name(leader, slot).into(),
        };
        let value = function.called_with(arguments);
        match &call.result {
            Some(result) => assign(self.place(result), value),
            None => value,
        }
    }

    /// A call, with what a stack overflow or a debugger needs around it.
    fn call(&self, made: &Call, statement: &Statement) -> Vec<Code> {
        let unit = self.unit;
        let site = self.site(statement.origin);
        let mut clauses = vec![self.bare_call(made, statement)];
        if unit.request.is_for_debugger() {
            clauses.insert(0, call("CALLING", [site.clone()]));
            clauses.push(call("RETURNED", []));
        }
        let recurses = unit.calls.may_recurse(self.id, made.callee);
        if recurses && !self.procedure.recursion_ends && !made.is_counted {
            clauses.push(call("NO_TAIL_CALL", []));
        }
        let line = code![join(clauses, &code![";", Gap::AfterSemicolon]), ";"];

        let mut lines = Vec::new();
        if let Some(room) = self.stack_check(made.callee) {
            lines.push(code![
                call("check_stack", [room.to_string().into(), site]),
                ";"
            ]);
        }
        if recurses {
            lines.push(line);
            return lines;
        }
        let leader = unit.calls.leader(made.callee);
        lines.extend(unit.recursions.note(leader));
        lines.push(line);
        if unit.recursions.is_entered_by(leader) {
            lines.extend(unit.recursions.note(unit.calls.leader_of(self.id)));
        }
        lines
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
