//! Turns the numbers of blocks and procedures into places in the code.

use std::collections::HashMap;

use super::{Class, Image, Instruction, Opcode};
use crate::lvm::typed::{BlockId, Program};

#[derive(Clone, Copy)]
pub enum Line {
    Label(BlockId),
    Code(Instruction),
}

pub fn append(code: &mut Vec<Instruction>, procedure: Vec<Line>) {
    let (start, mut places) = (code.len(), HashMap::new());
    for line in procedure {
        match line {
            Line::Label(block) => _ = places.insert(block as i32, code.len() as i32),
            Line::Code(instruction) => code.push(instruction),
        }
    }
    for Instruction { op, operands, .. } in &mut code[start..] {
        op.targets()
            .for_each(|target| operands[target] = places[&operands[target]]);
    }
}

/// `entries` has the place of each procedure.
pub fn resolve_calls(image: &mut Image, program: &Program, entries: &[i32]) {
    for call in image
        .code
        .iter_mut()
        .filter(|instruction| instruction.op == Opcode::Call)
    {
        call.operands[0] = entries[call.operands[0] as usize];
    }
    for (id, class) in program.types.classes() {
        let (name, first_method) = (program.types[id].name.clone(), image.methods.len());
        image.classes.push(Class {
            name,
            number: class.number,
            descendants: class.descendants,
            first_method,
        });
        image
            .methods
            .extend(class.methods.iter().map(|method| entries[method.procedure]));
    }
}
