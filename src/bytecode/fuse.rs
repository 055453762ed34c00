//! Fuses the step and the test at the end of a counting loop into one instruction.

use std::collections::HashSet;

use super::link::Line;
use super::opcode::{AddAndBranchOp, BranchOp, ImmediateOp, Instruction, Operation};

pub fn loop_steps(mut lines: Vec<Line>) -> Vec<Line> {
    let mut targets = HashSet::new();
    for line in &mut lines {
        if let Line::Code(instruction) = line {
            targets.extend(instruction.operation.targets().map(|target| *target));
        }
    }
    let mut fused = Vec::new();
    for line in lines {
        // A label that nothing jumps to would only keep two instructions apart.
        if matches!(line, Line::Label(block) if !targets.contains(&block)) {
            continue;
        }
        fused.push(line);
        while let [.., Line::Code(first), Line::Code(second)] = fused[..]
            && let Some(operation) = pair(first.operation, second.operation)
        {
            fused.truncate(fused.len() - 2);
            fused.push(Line::Code(Instruction {
                operation,
                ..second
            }));
        }
    }
    fused
}

fn pair(first: Operation, second: Operation) -> Option<Operation> {
    match (first, second) {
        (
            Operation::Immediate {
                op: ImmediateOp::AddConstant,
                result,
                left: counter,
                right: step,
            },
            Operation::Branch {
                op,
                target,
                left,
                right,
            },
        ) if result == counter => {
            let op = match op {
                BranchOp::IfLt => AddAndBranchOp::AddIfLt,
                BranchOp::IfLe => AddAndBranchOp::AddIfLe,
                _ => return None,
            };
            Some(Operation::AddAndBranch {
                op,
                target,
                left,
                right,
                step,
                counter,
            })
        }
        // A FOR loop first tests that its counter is not about to wrap.
        (
            Operation::Branch {
                op: BranchOp::IfLt,
                target: exit,
                left: edge,
                right: tested,
            },
            Operation::AddAndBranch {
                op: AddAndBranchOp::AddIfLe,
                target,
                left,
                right: limit,
                step,
                counter,
            },
        ) if tested == counter && left == counter => Some(Operation::CountUp {
            target,
            counter,
            limit,
            step,
            edge,
            exit,
        }),
        _ => None,
    }
}
