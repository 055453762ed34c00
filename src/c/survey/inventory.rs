//! All that a program's code refers to. The file declares just that: no less, or it would not compile, and no
//! more, or the C compiler would warn.

use std::collections::BTreeSet;

use crate::c::runtime::Part;
use crate::ir::analysis::calls::CallGraph;
use crate::ir::expr::{Check, Condition, Root};
use crate::ir::model::{Callee, Live, Operation, Procedure, Program, Statement, StatementKind};
use crate::ir::walk::Walk;
use crate::lvm::instruction::{Format, Operand};
use crate::lvm::layout::{Layout, References};
use crate::lvm::typed::GlobalId;
use crate::lvm::types::{MethodSlot, ProcedureId, Shape, TypeId};

#[derive(Default)]
pub struct Inventory {
    pub globals: BTreeSet<GlobalId>,
    /// The pointer, class and vector types that are made.
    pub allocated: BTreeSet<TypeId>,
    /// The classes that are made or tested for.
    pub classes: BTreeSet<TypeId>,
    /// The call targets that are called by an object's class, each with its slot.
    pub dispatched: BTreeSet<(ProcedureId, MethodSlot)>,
    /// The arrays, records and classes that the collector may have to look inside.
    pub layouts: BTreeSet<TypeId>,
    pub runtime_parts: BTreeSet<Part>,
}

impl Inventory {
    pub fn new(program: &Program, layout: &Layout, calls: &CallGraph) -> Self {
        let mut taker = Taker {
            program,
            layout,
            calls,
            found: Self::default(),
        };
        taker
            .found
            .runtime_parts
            .extend([Part::Start, Part::Checks, Part::Stack]);
        for (_, procedure) in program.running() {
            taker.procedure(procedure);
        }
        taker.declarations();
        taker.found
    }
}

struct Taker<'a> {
    program: &'a Program,
    layout: &'a Layout,
    calls: &'a CallGraph,
    found: Inventory,
}

impl Taker<'_> {
    fn procedure(&mut self, procedure: &Procedure) {
        if procedure.is_cloned {
            self.found.runtime_parts.insert(Part::Cpu);
        }
        procedure.visit_places(|place, _| {
            if let Root::Global(global) = place.root {
                self.found.globals.insert(global);
            }
        });
        procedure.visit_tests(|test| {
            if let Condition::AtEnd(_) = test {
                self.found.runtime_parts.insert(Part::Input);
            }
            if let Condition::Isa { class, .. } = test {
                self.found.classes.insert(*class);
            }
            if let Condition::Checked { check, .. } = test
                && let Check::Class { class, .. } = **check
            {
                self.found.classes.insert(class);
            }
        });
        for variable in procedure
            .variables
            .iter()
            .filter(|variable| variable.is_pinned)
        {
            self.scanned_value(variable.ty);
        }
        for statement in procedure.statements() {
            self.statement(statement);
            for entry in statement.live.iter().flatten() {
                if let Live::Inside(local) = *entry {
                    self.scanned_value(procedure.variables[local].ty);
                }
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        self.found
            .runtime_parts
            .insert(runtime_part(&statement.kind));
        if statement.uses_heap() {
            self.found.runtime_parts.insert(Part::Heap);
        }
        match statement.kind {
            StatementKind::Compute {
                operation: Operation::New(ty) | Operation::NewVector { ty, .. },
                ..
            } => {
                self.found.allocated.insert(ty);
                self.scanned(self.layout.object(&self.program.types, ty).references);
                if self.program.types.is_class(ty) {
                    self.found.classes.insert(ty);
                }
            }
            StatementKind::Check(Check::Class { class, .. }) => {
                self.found.classes.insert(class);
            }
            StatementKind::Call(ref call) if let Callee::Method { slot, .. } = call.callee => {
                self.found
                    .dispatched
                    .insert((self.calls.leader(call.callee), slot));
            }
            _ => {}
        }
    }

    /// What the globals and the definitions of the types need.
    fn declarations(&mut self) {
        let types = &self.program.types;
        if self.found.runtime_parts.contains(&Part::Heap) {
            for global in self.found.globals.clone() {
                self.scanned_value(self.program.globals[global].ty);
            }
        }
        // OBJECT is always among the classes, but needs the runtime only if it is used.
        if types.classes().count() > 1 || !self.found.classes.is_empty() {
            self.found.runtime_parts.insert(Part::Objects);
        }
        if types
            .ids()
            .any(|ty| matches!(types[ty].shape, Shape::Vector(_)))
        {
            self.found.runtime_parts.insert(Part::Dynamic);
        }
    }

    fn scanned_value(&mut self, ty: TypeId) {
        self.scanned(self.layout.value(&self.program.types, ty).references);
    }

    fn scanned(&mut self, references: References) {
        if let References::InParts(ty) = references
            && self.found.layouts.insert(ty)
        {
            for part in self.layout.parts(&self.program.types, ty) {
                self.scanned(part.references);
            }
        }
    }
}

fn runtime_part(kind: &StatementKind) -> Part {
    match kind {
        StatementKind::Write {
            format: Format::Plain(Operand::Real) | Format::Padded { .. } | Format::Scientific { .. },
            ..
        } => Part::Format,
        StatementKind::Write { .. } | StatementKind::WriteLine => Part::Output,
        StatementKind::Compute {
            operation: Operation::Read(_) | Operation::AtEnd,
            ..
        } => Part::Input,
        StatementKind::Compute {
            operation:
                Operation::ReadLine | Operation::ParseInteger(_) | Operation::NewVector { .. },
            ..
        } => Part::Dynamic,
        _ => Part::Base,
    }
}
