//! Fuses the step and the test at the end of a counting loop into one instruction.

use std::collections::HashSet;

use super::link::Line;
use super::{Instruction, Opcode};

pub fn loop_steps(lines: Vec<Line>) -> Vec<Line> {
    let code = lines.iter().filter_map(|line| {
        if let Line::Code(instruction) = line {
            Some(instruction)
        } else {
            None
        }
    });
    let targets: HashSet<_> = code
        .flat_map(|it| it.op.targets().map(|target| it.operands[target] as usize))
        .collect();
    let mut fused = Vec::new();
    for line in lines
        .into_iter()
        .filter(|line| !matches!(line, Line::Label(block) if !targets.contains(block)))
    {
        fused.push(line);
        while let [.., Line::Code(first), Line::Code(second)] = fused[..]
            && let Some(both) = pair(first, second)
        {
            fused.truncate(fused.len() - 2);
            fused.push(Line::Code(both));
        }
    }
    fused
}

fn pair(first: Instruction, second: Instruction) -> Option<Instruction> {
    let ([a, b, c, ..], [target, left, right, step, counter, _]) =
        (first.operands, second.operands);
    let (op, operands) = match (first.op, second.op) {
        (Opcode::AddConstant, Opcode::IfLt) if a == b => {
            (Opcode::AddIfLt, [target, left, right, c, a, 0])
        }
        (Opcode::AddConstant, Opcode::IfLe) if a == b => {
            (Opcode::AddIfLe, [target, left, right, c, a, 0])
        }
        (Opcode::IfLt, Opcode::AddIfLe) if c == counter && left == counter => {
            (Opcode::CountUp, [target, left, right, step, b, a])
        }
        _ => return None,
    };
    Some(Instruction {
        op,
        operands,
        ..second
    })
}
