//! Verified LVM as bytecode for the interpreter in c_runtime/interpreter.c, whose header describes the machine.
//!
//! This shares nothing with the IR, so that each is a check on the other.

mod actions;
mod branches;
mod frame;
mod fuse;
mod link;
mod opcode;
mod operands;
mod run;
mod trace;

use std::collections::HashMap;

pub use opcode::{Instruction, Opcode};
pub use run::{Interpretation, run};

use crate::lvm::layout::Layout;
use crate::lvm::typed::{Action, Program};
use crate::lvm::types::{ProcedureId, TypeId};
use crate::machine::WordSize;
use frame::Frame;
use operands::Translator;

/// What is done before each LVM instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stepping {
    None,
    Count,
    /// The whole operand stack is kept in its slots, where it can be shown.
    Trace,
}

#[derive(Default)]
pub struct Image {
    pub code: Vec<Instruction>,
    pub strings: Vec<String>,
    pub classes: Vec<Class>,
    pub methods: Vec<i32>,
    pub pools: Vec<Pool>,
    pub globals_size: usize,
    pub first_root: usize,
    /// For each procedure.
    pub frames: Vec<Frame>,
    stops: Vec<trace::Stop>,
    class_numbers: HashMap<TypeId, i32>,
    pool_numbers: HashMap<TypeId, i32>,
}

pub struct Class {
    pub name: String,
    pub number: u32,
    pub descendants: u32,
    pub first_method: usize,
}

#[repr(C)]
pub struct Pool {
    pub size: usize,
    pub references: u64,
}

/// What the translation of every procedure needs to know.
struct Context<'a> {
    program: &'a Program,
    /// Words have 64 bits at both word sizes.
    layout: Layout,
    globals: frame::Globals,
    /// `$MAIN`, unless it is called: the globals are then its locals, which are the fastest to use.
    owner_of_globals: Option<ProcedureId>,
    stepping: Stepping,
}

pub fn translate(program: &Program, stepping: Stepping) -> Image {
    let layout = Layout::new(&program.types, WordSize::Bits64);
    let mut steps = program
        .procedures
        .iter()
        .flat_map(|procedure| &procedure.blocks)
        .flat_map(|block| &block.steps);
    let is_main_called =
        steps.any(|step| matches!(step.action, Action::Call(callee) if callee == program.main));
    let globals = frame::Globals::new(program, &layout);
    let context = Context {
        program,
        layout,
        globals,
        owner_of_globals: (!is_main_called).then_some(program.main),
        stepping,
    };

    let mut image = Image {
        globals_size: context.globals.end as usize,
        first_root: context.globals.first_root as usize,
        ..Image::default()
    };
    let main_frame = if is_main_called {
        context.globals.end
    } else {
        0
    };
    image.code = vec![
        Instruction::new(Opcode::Call, 0, &[program.main as i32, main_frame]),
        Instruction::new(Opcode::Halt, 0, &[]),
    ];
    image.class_numbers = program.types.classes().map(|(id, _)| id).zip(0..).collect();
    let mut entries = Vec::new();
    for procedure in 0..program.procedures.len() {
        entries.push(image.code.len() as i32);
        let lines = Translator::new(&context, &mut image, procedure).procedure();
        link::append(&mut image.code, fuse::loop_steps(lines));
    }
    link::resolve_calls(&mut image, program, &entries);
    image
}

impl Image {
    fn add_string(&mut self, text: String) -> i32 {
        self.strings.push(text);
        self.strings.len() as i32 - 1
    }

    fn pool_for(&mut self, ty: TypeId, context: &Context<'_>) -> i32 {
        *self.pool_numbers.entry(ty).or_insert_with(|| {
            let extent = context.layout.object(&context.program.types, ty);
            self.pools.push(Pool {
                size: extent.size.next_multiple_of(8) as usize,
                references: extent.references,
            });
            self.pools.len() as i32 - 1
        })
    }
}
