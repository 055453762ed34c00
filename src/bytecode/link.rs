//! Turns the numbers of blocks and procedures into places in the code.

use std::collections::HashMap;

use index_vec::IndexVec;

use super::image::{Class, Image};
use super::opcode::{CallOp, Instruction, Operation, Target};
use crate::lvm::typed::Program;
use crate::lvm::types::ProcedureId;

#[derive(Clone, Copy)]
pub enum Line {
    Label(Target),
    Code(Instruction),
}

pub fn append(code: &mut Vec<Instruction>, procedure: Vec<Line>) {
    let start = code.len();
    let mut places = HashMap::new();
    for line in procedure {
        match line {
            Line::Label(block) => {
                places.insert(block, Target(code.len() as i32));
            }
            Line::Code(instruction) => code.push(instruction),
        }
    }
    for instruction in &mut code[start..] {
        for target in instruction.operation.targets() {
            *target = places[target];
        }
    }
}

/// `entries` has the place of each procedure.
pub fn resolve_calls(image: &mut Image, program: &Program, entries: &IndexVec<ProcedureId, i32>) {
    for instruction in &mut image.code {
        if let Operation::Call {
            op: CallOp::Call,
            callee,
            ..
        } = &mut instruction.operation
        {
            *callee = entries[ProcedureId::new(*callee as usize)];
        }
    }
    for (id, class) in program.types.classes() {
        image.classes.push(Class {
            name: program.types[id].name.clone(),
            number: class.number,
            descendants: class.descendants,
            first_method: image.methods.len(),
        });
        image
            .methods
            .extend(class.methods.iter().map(|&method| entries[method]));
    }
}
