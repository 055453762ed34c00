//! Where the variables, the constants and the operand stack lie. A slot is named by its offset in bytes.

use std::collections::BTreeMap;

use super::Context;
use crate::lvm::layout::Layout;
use crate::lvm::typed::{Program, Variable};
use crate::lvm::types::ProcedureId;

pub type Slot = i32;

pub const WORD: i32 = 8;
/// The slot that holds the frame's own address.
pub const FRAME: Slot = 8;
/// The slot that holds the address of the globals.
pub const GLOBALS: Slot = 16;
const HEADER: i32 = 24;

fn size(variable: &Variable, program: &Program, layout: &Layout) -> i32 {
    layout
        .value(&program.types, variable.ty)
        .size
        .next_multiple_of(8) as i32
}

pub struct Globals {
    pub offsets: Vec<i32>,
    /// Those with references come last, so that the collector can pass over the rest.
    pub first_root: i32,
    pub end: i32,
}

impl Globals {
    pub fn new(program: &Program, layout: &Layout) -> Self {
        let mut globals = Self {
            offsets: vec![0; program.globals.len()],
            first_root: 0,
            end: HEADER,
        };
        for are_roots in [false, true] {
            globals.first_root = globals.end;
            for (offset, global) in globals.offsets.iter_mut().zip(&program.globals) {
                if (layout.value(&program.types, global.ty).references != 0) == are_roots {
                    *offset = globals.end;
                    globals.end += size(global, program, layout);
                }
            }
        }
        globals
    }
}

#[derive(Default)]
pub struct Frame {
    /// The formals, then the locals.
    pub offsets: Vec<Slot>,
    pub locals_size: i32,
    pub first_constant: Slot,
    pub stack: Slot,
    names: BTreeMap<Slot, String>,
}

impl Frame {
    pub(super) fn new(context: &Context<'_>, id: ProcedureId, constants: usize) -> Self {
        let (program, mut frame) = (context.program, Self::default());
        let procedure = &program.procedures[id];
        frame
            .offsets
            .extend((1..=procedure.formal_count as i32).map(|number| -number * WORD));
        for local in &procedure.variables[procedure.formal_count..] {
            frame.offsets.push(HEADER + frame.locals_size);
            frame.locals_size += size(local, program, &context.layout);
        }
        frame.first_constant = HEADER + frame.locals_size;
        frame
            .names
            .extend([(FRAME, "frame".to_owned()), (GLOBALS, "globals".to_owned())]);
        frame.names.extend(
            frame
                .offsets
                .iter()
                .zip(&procedure.variables)
                .map(|(&slot, it)| (slot, it.name.clone())),
        );
        if context.owner_of_globals == Some(id) {
            frame.first_constant = context.globals.end;
            frame.names.extend(
                context
                    .globals
                    .offsets
                    .iter()
                    .zip(&program.globals)
                    .map(|(&slot, it)| (slot, it.name.clone())),
            );
        }
        frame.stack = frame.first_constant + WORD * constants as i32;
        frame
    }

    pub fn slot_name(&self, slot: Slot) -> String {
        match self.names.range(..=slot).next_back() {
            _ if slot >= self.stack => format!("s{}", (slot - self.stack) / WORD),
            _ if slot >= self.first_constant => format!("k{}", (slot - self.first_constant) / WORD),
            Some((&start, name)) if start < slot => format!("{name}+{}", slot - start),
            found => found.map(|(_, name)| name.clone()).unwrap_or_default(),
        }
    }
}
