//! Typed LVM to IR. A stack value stays an expression, across branches too, until a store or a call comes, or
//! paths with different values join. Then it is saved in a temporary.
//!
//! Nothing here asks what a store may change. The `temporaries` pass undoes the saving where it can.

mod actions;
mod stack;
mod truncation;

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::expr::{Expr, Place};
use super::model::{Block, Exit, Phase, Procedure, ProcedureKind, Program, Statement, Variable};
use crate::ir::origin::Origin;
use crate::limits::Thresholds;
use crate::lvm::typed::{self, BlockId, LocalId, Value};
use crate::lvm::types::{ProcedureId, Types};
use stack::Lifter;

/// For each instruction that checks an index, the array that it is for.
pub type Indexed = IndexVec<ProcedureId, Vec<(u32, Place)>>;

/// With `is_literal`, the blocks of the LVM are to stay as they are.
pub fn lift(
    verified: &typed::Program,
    is_literal: bool,
    thresholds: Thresholds,
) -> (Program, Indexed) {
    let mut types = verified.types.clone();
    let globals = verified
        .globals
        .iter()
        .map(|global| variable(global, &mut types))
        .collect();
    let (procedures, indexed) = verified
        .procedures
        .iter()
        .map(|typed| procedure(verified, typed, &mut types, is_literal))
        .unzip();
    let program = Program {
        word: verified.word,
        types,
        globals,
        procedures,
        main: verified.main,
        phase: Phase::Optimise,
        thresholds,
        narrowed: BTreeMap::new(),
    };
    (program, indexed)
}

fn variable(typed: &typed::Variable, types: &mut Types) -> Variable {
    // Only a temporary has no name.
    let name = if typed.name.is_empty() {
        "_"
    } else {
        &typed.name
    };
    let ty = if typed.by_reference {
        types.address_of(typed.ty)
    } else {
        typed.ty
    };
    Variable::new(name, ty)
}

/// A place on the stack whose value differs between the ways into a block.
#[derive(Clone, Copy)]
struct Join {
    depth: usize,
    temporary: LocalId,
}

fn procedure(
    verified: &typed::Program,
    typed: &typed::Procedure,
    types: &mut Types,
    is_literal: bool,
) -> (Procedure, Vec<(u32, Place)>) {
    let mut procedure = Procedure {
        name: typed.full_name(types),
        kind: if typed.class.is_some() {
            ProcedureKind::Method
        } else {
            ProcedureKind::Plain
        },
        is_literal,
        begin: Origin::new(typed.begin, 0),
        end: Origin::new(typed.end, typed.instruction_count + 1),
        variables: typed
            .variables
            .iter()
            .map(|local| variable(local, types))
            .collect(),
        formal_count: typed.formal_count,
        ..Procedure::default()
    };
    let reserve = |_| procedure.blocks.push(Block::default());
    let lifted: IndexVec<BlockId, _> = typed.blocks.iter().map(reserve).collect();
    let mut lifter = Lifter::new(verified, types, procedure);
    let predecessors = typed.predecessors();
    let mut exit_stacks: IndexVec<BlockId, Option<Vec<Expr>>> =
        index_vec![None; typed.blocks.len()];
    let mut joins: IndexVec<BlockId, Vec<Join>> = index_vec![Vec::new(); typed.blocks.len()];
    for id in reverse_postorder(typed) {
        // At the head of a loop, some are not known yet.
        let arriving: Option<Vec<_>> = predecessors[id]
            .iter()
            .map(|&from| exit_stacks[from].as_deref())
            .collect();
        joins[id] = enter(
            &mut lifter,
            &typed.blocks[id].entry_stack,
            arriving.as_deref(),
        );
        lifter.procedure.blocks[lifted[id]] = lifter.block(typed, id, &lifted);
        exit_stacks[id] = Some(lifter.take_stack());
    }

    let (mut procedure, indexed) = (lifter.procedure, lifter.indexed);
    let mut order = Vec::new();
    for (id, block) in typed.blocks.iter_enumerated() {
        let stack = exit_stacks[id]
            .take()
            .expect("internal error: the verifier keeps only the blocks that are reached");
        let origin = procedure.blocks[lifted[id]].exit_origin;
        order.push(lifted[id]);
        // The copies for a join get a block of their own, on the way there.
        for next in block.exit.successors() {
            let copies = copies(&mut procedure, &joins[next], &stack, types, origin);
            if copies.is_empty() {
                continue;
            }
            let blocks = &mut procedure.blocks;
            let edge = blocks.push(Block::new(copies, Exit::Jump(lifted[next]), origin));
            blocks[lifted[id]].exit.redirect(lifted[next], edge);
            order.push(edge);
        }
    }
    procedure.blocks.arrange(order);
    (procedure, indexed)
}

/// Pushes the values that a block starts with, and gives those that needed a temporary.
fn enter(
    lifter: &mut Lifter<'_>,
    entry_stack: &[Value],
    arriving: Option<&[&[Expr]]>,
) -> Vec<Join> {
    let mut joins = Vec::new();
    for (depth, &value) in entry_stack.iter().enumerate() {
        let expr = match (value, arriving) {
            // These two have one possible value, whichever way they come.
            (Value::Null, _) => Expr::NULL,
            (Value::Template(_), _) => Expr::integer(0),
            (_, Some([first, others @ ..]))
                if others.iter().all(|stack| stack[depth] == first[depth]) =>
            {
                first[depth].clone()
            }
            _ => {
                let temporary = lifter.temporary_for(value);
                joins.push(Join { depth, temporary });
                lifter.procedure.value_of(temporary, lifter.types)
            }
        };
        lifter.push(expr);
    }
    joins
}

/// Moves stack values into the temporaries of a join, as if all at once.
fn copies(
    procedure: &mut Procedure,
    joins: &[Join],
    stack: &[Expr],
    types: &Types,
    origin: Origin,
) -> Vec<Statement> {
    let is_changed = |join: &&Join| stack[join.depth] != procedure.value_of(join.temporary, types);
    let changed: Vec<_> = joins.iter().filter(is_changed).collect();
    let mut saves = Vec::new();
    let mut stores = Vec::new();
    for join in &changed {
        let target = procedure.local(join.temporary);
        let mut value = stack[join.depth].clone();
        if changed.len() > 1 && !value.is_constant() {
            saves.push(procedure.save(&mut value, target.ty, types, origin));
        }
        stores.push(Statement::assign(target, value, origin));
    }
    saves.extend(stores);
    saves
}

/// An order in which a block comes after all its predecessors, but for those that close a loop.
fn reverse_postorder(procedure: &typed::Procedure) -> Vec<BlockId> {
    let blocks = &procedure.blocks;
    let mut order = Vec::new();
    let mut is_seen: IndexVec<BlockId, bool> = index_vec![false; blocks.len()];
    let mut path = vec![(BlockId::ENTRY, blocks[BlockId::ENTRY].exit.successors())];
    is_seen[BlockId::ENTRY] = true;
    while let Some((block, successors)) = path.last_mut() {
        match successors.pop() {
            Some(next) if is_seen[next] => {}
            Some(next) => {
                is_seen[next] = true;
                path.push((next, blocks[next].exit.successors()));
            }
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
