//! Cuts a body into blocks, and finds the stack at the start of each by following every path.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use super::blame::{Arrival, differing_stacks};
use super::stack::{Stack, describe};
use super::table::Table;
use crate::diagnostic::{Checked, Diagnostic};
use crate::limits::MAX_STACK_AT_BRANCHES;
use crate::lvm::instruction::{Op, When};
use crate::lvm::typed::{Action, Block, BlockId, Exit, Value};
use crate::lvm::types::{ProcedureId, Types};
use crate::lvm::{Body, Origin};
use crate::wording::count;

/// What is learnt about the whole program while its procedures are checked.
#[derive(Default)]
pub struct Findings {
    pub wide_booleans: bool,
    stack_at_branches: usize,
}

/// The index in the body's code of each block's first instruction. The last block is the `end`.
type Starts = IndexVec<BlockId, usize>;

fn origin_at(body: &Body, index: usize) -> Origin {
    body.code
        .get(index)
        .map_or(body.end, |instruction| instruction.origin)
}

/// `begin` does nothing, so a branch to it leads to the first instruction.
fn branch_target(body: &Body, index: usize, offset: i64) -> Checked<usize> {
    let first = -1 - index as i64;
    let last = (body.code.len() - index) as i64;
    if (first..=last).contains(&offset) {
        return Ok((index as i64 + offset).max(0) as usize);
    }
    Err(Diagnostic::error(
        body.code[index].origin.span,
        "this branch leaves its procedure",
    )
    .label(format!(
        "expected an offset from {first} to {last}, found {offset}"
    )))
}

/// A branch that leaves the procedure starts no block.
fn block_starts(body: &Body) -> Starts {
    let mut starts = BTreeSet::from([0, body.code.len()]);
    for (index, instruction) in body.code.iter().enumerate() {
        if let Op::Branch(_, offset) = instruction.op {
            starts.insert(index + 1);
            starts.extend(branch_target(body, index, offset).ok());
        }
    }
    starts.into_iter().collect()
}

pub fn blocks(
    table: &Table<'_>,
    procedure: ProcedureId,
    findings: &mut Findings,
) -> Checked<IndexVec<BlockId, Block>> {
    // These must hold even in code that is never reached.
    let body = table.body(procedure);
    for (index, instruction) in body.code.iter().enumerate() {
        table.check_operands(procedure, instruction)?;
        if let Op::Branch(_, offset) = instruction.op {
            branch_target(body, index, offset)?;
        }
    }
    follow(table, procedure, findings, &mut |_, _| {})
}

/// Is shown the index of each instruction that is reached, and the stack that it finds.
type Observer<'a> = dyn FnMut(usize, &[Value]) + 'a;

pub fn follow(
    table: &Table<'_>,
    procedure: ProcedureId,
    findings: &mut Findings,
    observe: &mut Observer<'_>,
) -> Checked<IndexVec<BlockId, Block>> {
    let body = table.body(procedure);
    let starts = block_starts(body);
    let mut first_arrivals: IndexVec<BlockId, Option<Arrival>> = index_vec![None; starts.len()];
    let mut entries: IndexVec<BlockId, Option<Vec<Value>>> = index_vec![None; starts.len()];
    let mut blocks = index_vec![None; starts.len()];
    entries[BlockId::ENTRY] = Some(Vec::new());
    let mut pending = BTreeSet::from([BlockId::ENTRY]);
    while let Some(current) = pending.pop_first() {
        let entry_stack = entries[current].clone().unwrap_or_default();
        let mut stack = Stack::new(table, procedure, entry_stack.clone());
        let blame = |error| match first_arrivals[current] {
            Some(arrival) => arrival.blame(error, body, starts[current]),
            None => error,
        };
        let exit = run_block(&mut stack, body, &starts, current, observe).map_err(blame)?;
        findings.wide_booleans |= stack.stores_wide_boolean;

        let last = origin_at(body, starts.get(current + 1).map_or(0, |next| next - 1));
        let ends_in_branch = matches!(last_op(body, &starts, current), Some(Op::Branch(..)));
        for (position, next) in exit.successors().into_iter().enumerate() {
            let arrival = Arrival {
                from: last,
                is_jump: ends_in_branch && position == 0,
                depth: stack.values.len(),
            };
            let first = *first_arrivals[next].get_or_insert(arrival);
            findings.stack_at_branches += stack.values.len();
            if findings.stack_at_branches > MAX_STACK_AT_BRANCHES {
                return Err(Diagnostic::error(
                    last.span,
                    "too many values stay on the stack across branches",
                )
                .label(format!(
                    "the limit is {MAX_STACK_AT_BRANCHES} over all branches"
                )));
            }
            let merged = match &entries[next] {
                None => stack.values.clone(),
                Some(known) => {
                    merge(&table.types, known, &stack.values).map_err(|[known, brought]| {
                        let ways = [(arrival, brought), (first, known)];
                        differing_stacks(ways, origin_at(body, starts[next]))
                    })?
                }
            };
            if entries[next].as_ref() != Some(&merged) {
                entries[next] = Some(merged);
                pending.insert(next);
            }
        }
        blocks[current] = Some(Block {
            entry_stack,
            steps: stack.steps,
            exit,
        });
    }
    Ok(without_unreached(blocks))
}

fn last_op<'a>(body: &'a Body, starts: &Starts, block: BlockId) -> Option<&'a Op> {
    Some(&body.code[starts.get(block + 1)? - 1].op)
}

fn run_block(
    stack: &mut Stack<'_>,
    body: &Body,
    starts: &Starts,
    block: BlockId,
    observe: &mut Observer<'_>,
) -> Checked<Exit> {
    let Some(&end) = starts.get(block + 1) else {
        observe(body.code.len(), &stack.values);
        stack.start(body.code.len(), body.end);
        stack.emit(Action::Nothing);
        stack.require_empty()?;
        return Ok(Exit::Return);
    };
    for (index, instruction) in body.code.iter().enumerate().take(end).skip(starts[block]) {
        observe(index, &stack.values);
        stack.start(index, instruction.origin);
        let Op::Branch(when, offset) = instruction.op else {
            stack.apply(&instruction.op)?;
            continue;
        };
        let target = branch_target(body, index, offset)?;
        let then = BlockId::new(starts.raw.partition_point(|&start| start < target));
        stack.emit(Action::Nothing);
        return Ok(match when {
            When::Always => Exit::Jump(then),
            When::Compare(operand, comparison) => Exit::Branch {
                test: stack.compare(operand, comparison)?,
                then,
                otherwise: block + 1,
            },
            When::Isa => Exit::Branch {
                test: stack.isa()?,
                then,
                otherwise: block + 1,
            },
        });
    }
    Ok(Exit::Jump(block + 1))
}

/// The stack that covers both, or what each has where they differ.
fn merge(types: &Types, known: &[Value], arriving: &[Value]) -> Result<Vec<Value>, [String; 2]> {
    if known.len() != arriving.len() {
        return Err([known, arriving].map(|stack| count(stack.len(), "value")));
    }
    let cover = |(&first, &second): (&Value, &Value)| {
        let covering = match (first, second) {
            _ if first == second => Some(first),
            (Value::Integer | Value::Truth, Value::Integer | Value::Truth) => Some(Value::Integer),
            (Value::Null, reference @ Value::Reference(_))
            | (reference @ Value::Reference(_), Value::Null) => Some(reference),
            (Value::Reference(first), Value::Reference(second)) => {
                types.common_ancestor(first, second).map(Value::Reference)
            }
            _ => None,
        };
        covering.ok_or_else(|| [first, second].map(|value| describe(types, value)))
    };
    known.iter().zip(arriving).map(cover).collect()
}

fn without_unreached(blocks: IndexVec<BlockId, Option<Block>>) -> IndexVec<BlockId, Block> {
    let mut reached = IndexVec::new();
    let mut new_ids: IndexVec<BlockId, BlockId> = IndexVec::new();
    for block in blocks {
        new_ids.push(reached.next_idx());
        reached.extend(block);
    }
    for block in &mut reached {
        match &mut block.exit {
            Exit::Jump(target) => *target = new_ids[*target],
            Exit::Branch {
                then, otherwise, ..
            } => {
                *then = new_ids[*then];
                *otherwise = new_ids[*otherwise];
            }
            Exit::Return => {}
        }
    }
    reached
}
