//! What is known about the whole program while its C is written.

use std::collections::{BTreeMap, BTreeSet};

use super::Request;
use super::names::Names;
use crate::ir::{
    CallGraph, Callee, Check, Condition, Exit, Operation, Procedure, Program, Root, Test,
};
use crate::lvm::instruction::{Format, Operand};
use crate::lvm::layout::Layout;
use crate::lvm::types::{ProcedureId, Shape, TypeId};

/// A frame up to this size is covered by the stack's reserve. A larger one is checked at each call.
const LARGEST_UNCHECKED_FRAME: u64 = 4096;

pub struct Unit<'a> {
    pub program: &'a Program,
    pub request: &'a Request<'a>,
    pub names: Names,
    pub layout: Layout,
    pub calls: CallGraph,
    frame_sizes: Vec<u64>,
    pub globals: BTreeSet<usize>,
    /// The types that `NEW` makes.
    pub allocated: BTreeSet<TypeId>,
    /// The classes that are made or tested for.
    pub classes: BTreeSet<TypeId>,
    /// Everything that is called, with the largest frame that the call may need.
    pub callees: BTreeMap<Callee, u64>,
    pub runtime_parts: BTreeSet<&'static str>,
}

fn runtime_part(operation: Operation) -> &'static str {
    match operation {
        Operation::Write(
            Format::Plain(Operand::Real) | Format::Padded { .. } | Format::Scientific { .. },
        ) => "format",
        Operation::Write(_) | Operation::WriteLine => "output",
        Operation::Read(_) => "input",
        Operation::ReadLine | Operation::ParseInteger | Operation::NewVector(_) => "dynamic",
        Operation::New(_) | Operation::Collect => "heap",
        _ => "base",
    }
}

impl<'a> Unit<'a> {
    pub fn new(program: &'a Program, request: &'a Request<'a>) -> Self {
        let layout = Layout::new(&program.types, program.word);
        let frame_size = |procedure: &Procedure| {
            procedure
                .variables
                .iter()
                .map(|variable| {
                    layout
                        .value(&program.types, variable.ty)
                        .size
                        .next_multiple_of(8)
                })
                .sum()
        };
        let mut unit = Self {
            program,
            request,
            names: Names::new(program),
            frame_sizes: program.procedures.iter().map(frame_size).collect(),
            layout,
            calls: CallGraph::new(program),
            globals: BTreeSet::new(),
            allocated: BTreeSet::new(),
            classes: BTreeSet::new(),
            callees: BTreeMap::new(),
            runtime_parts: BTreeSet::from(["checks", "stack"]),
        };
        program
            .procedures
            .iter()
            .for_each(|procedure| unit.note_uses(procedure));
        for ty in program.types.ids().filter(|&ty| ty != TypeId::OBJECT) {
            unit.runtime_parts
                .extend(program.types.class(ty).map(|_| "objects"));
            unit.runtime_parts
                .extend(matches!(program.types[ty].shape, Shape::Vector(_)).then_some("dynamic"));
        }
        unit.runtime_parts
            .extend(unit.runtime_parts.contains("dynamic").then_some("heap"));
        unit.runtime_parts
            .extend((!unit.classes.is_empty()).then_some("objects"));
        unit
    }

    fn note_uses(&mut self, procedure: &Procedure) {
        procedure.visit_places(&mut |place, _| {
            if let Root::Global(global) = place.root {
                self.globals.insert(global);
            }
        });
        for statement in procedure.statements() {
            self.runtime_parts.insert(runtime_part(statement.operation));
            match statement.operation {
                Operation::New(ty) => {
                    self.allocated.insert(ty);
                    self.classes
                        .extend(self.program.types.class(ty).map(|_| ty));
                }
                Operation::Check(Check::Class(class)) => _ = self.classes.insert(class),
                Operation::Call(callee) => {
                    let largest = || {
                        self.calls
                            .targets(callee)
                            .into_iter()
                            .map(|target| self.frame_sizes[target])
                            .max()
                    };
                    self.callees
                        .entry(callee)
                        .or_insert_with(|| largest().unwrap_or(0));
                }
                _ => {}
            }
        }
        for block in &procedure.blocks {
            if let Exit::Branch(condition, _) = &block.exit {
                self.note_classes(condition);
            }
        }
    }

    fn note_classes(&mut self, condition: &Condition) {
        match condition {
            Condition::Test(Test::Isa(class), _) => _ = self.classes.insert(*class),
            Condition::Test(..) | Condition::AllInRange(_) => {}
            Condition::Not(inner) => self.note_classes(inner),
            Condition::And(both) | Condition::Or(both) => {
                both.iter().for_each(|part| self.note_classes(part))
            }
        }
    }

    /// The procedures that can run.
    pub fn procedures(&self) -> impl Iterator<Item = (ProcedureId, &'a Procedure)> + use<'a> {
        self.program
            .procedures
            .iter()
            .enumerate()
            .filter(|(_, procedure)| !procedure.blocks.is_empty())
    }

    pub fn has_heap(&self) -> bool {
        self.runtime_parts.contains("heap")
    }

    pub fn has_references(&self, ty: TypeId) -> bool {
        self.layout.value(&self.program.types, ty).references != 0
    }

    pub fn has_large_frame(&self, procedure: ProcedureId) -> bool {
        self.frame_sizes[procedure] > LARGEST_UNCHECKED_FRAME
    }

    /// The room that a call has to check for, beyond the reserve.
    pub fn large_frame(&self, callee: Callee) -> u64 {
        Some(self.callees[&callee])
            .filter(|&size| size > LARGEST_UNCHECKED_FRAME)
            .unwrap_or(0)
    }

    /// Room for every unchecked frame at once, with a margin for what the C compiler adds.
    pub fn stack_reserve(&self) -> u64 {
        let unchecked = |id: ProcedureId| {
            if id == self.program.main {
                self.frame_sizes[id]
            } else {
                self.frame_sizes[id].min(LARGEST_UNCHECKED_FRAME)
            }
        };
        self.procedures()
            .map(|(id, procedure)| unchecked(id) + 16 * procedure.variables.len() as u64 + 512)
            .sum()
    }
}
