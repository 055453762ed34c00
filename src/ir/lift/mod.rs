//! Typed LVM to IR. A stack value stays an expression, across branches too, until something could change
//! what it reads or paths with different values join.

mod actions;
mod methods;
mod stack;

use super::{Block, Exit, Expr, Place, Procedure, ProcedureKind, Program, Statement, Variable};
use crate::lvm::Origin;
use crate::lvm::typed::{self, BlockId};
use crate::lvm::types::Types;
use methods::MethodTargets;
use stack::Lifter;

pub fn lift(verified: &typed::Program) -> Program {
    let mut types = verified.types.clone();
    let targets = MethodTargets::new(verified);
    let globals = verified
        .globals
        .iter()
        .map(|global| variable(global, &mut types))
        .collect();
    let procedures = verified
        .procedures
        .iter()
        .map(|typed| procedure(verified, typed, &mut types, &targets))
        .collect();
    Program {
        word: verified.word,
        types,
        globals,
        procedures,
        main: verified.main,
    }
}

fn variable(typed: &typed::Variable, types: &mut Types) -> Variable {
    let name = if typed.name.is_empty() {
        "_"
    } else {
        &typed.name
    };
    Variable::new(
        name,
        if typed.by_reference {
            types.address_of(typed.ty)
        } else {
            typed.ty
        },
    )
}

/// Each LVM block has room for itself and for a block of copies on each of its two ways out.
const SPACING: usize = 3;

fn procedure(
    verified: &typed::Program,
    typed: &typed::Procedure,
    types: &mut Types,
    targets: &MethodTargets,
) -> Procedure {
    let procedure = Procedure {
        name: typed.full_name(types),
        kind: if typed.class.is_some() {
            ProcedureKind::Method
        } else {
            ProcedureKind::Plain
        },
        begin: typed.begin,
        end: typed.end,
        variables: typed
            .variables
            .iter()
            .map(|local| variable(local, types))
            .collect(),
        formal_count: typed.formal_count,
        result: None,
        blocks: vec![Block::default(); SPACING * typed.blocks.len()],
    };
    let mut lifter = Lifter::new(verified, types, targets, procedure);
    let mut predecessors = vec![Vec::new(); typed.blocks.len()];
    for (index, block) in typed.blocks.iter().enumerate() {
        block
            .exit
            .successors()
            .into_iter()
            .for_each(|next| predecessors[next].push(index));
    }

    let mut exit_stacks: Vec<Option<Vec<Expr>>> = vec![None; typed.blocks.len()];
    let mut joins = vec![Vec::new(); typed.blocks.len()];
    for index in reverse_postorder(&typed.blocks) {
        let block = &typed.blocks[index];
        let arriving: Option<Vec<_>> = predecessors[index]
            .iter()
            .map(|&from| exit_stacks[from].as_deref())
            .collect();
        for (depth, &value) in block.entry_stack.iter().enumerate() {
            let agreed = arriving
                .as_ref()
                .filter(|all| all.iter().all(|stack| stack[depth] == all[0][depth]));
            let expr = agreed.map(|all| all[0][depth].clone()).unwrap_or_else(|| {
                let temporary = lifter.temporary_for(value);
                joins[index].push((depth, temporary.clone()));
                lifter.value_in(temporary)
            });
            lifter.push(expr);
        }
        lifter.procedure.blocks[SPACING * index] =
            lifter.block(block, [1, 2].map(|edge| SPACING * index + edge));
        exit_stacks[index] = Some(lifter.take_stack());
    }

    let mut procedure = lifter.procedure;
    for (index, (block, stack)) in typed.blocks.iter().zip(exit_stacks).enumerate() {
        let origin = procedure.blocks[SPACING * index].exit_origin;
        for (edge, next) in (1..).zip(block.exit.successors()) {
            let copies = copies(
                &mut procedure,
                &joins[next],
                stack.as_deref().unwrap_or_default(),
                origin,
            );
            procedure.blocks[SPACING * index + edge] =
                Block::new(copies, Exit::Jump(SPACING * next), origin);
        }
    }
    procedure
}

/// Moves stack values into the temporaries of a join, as if all at once.
fn copies(
    procedure: &mut Procedure,
    join: &[(usize, Place)],
    stack: &[Expr],
    origin: Origin,
) -> Vec<Statement> {
    let changed: Vec<_> = join
        .iter()
        .filter(|(depth, place)| stack[*depth].loaded() != Some(place))
        .collect();
    if let [(depth, place)] = changed[..] {
        return vec![Statement::assign(
            place.clone(),
            stack[*depth].clone(),
            origin,
        )];
    }
    let (mut saves, stores): (Vec<_>, Vec<_>) = changed
        .into_iter()
        .map(|(depth, place)| {
            let saved = procedure.add_variable(Variable::new("", place.ty));
            let store = Statement::assign(place.clone(), Expr::Load(saved.clone()), origin);
            (
                Statement::assign(saved, stack[*depth].clone(), origin),
                store,
            )
        })
        .unzip();
    saves.extend(stores);
    saves
}

/// An order in which a block comes after all its predecessors, but for those that close a loop.
fn reverse_postorder(blocks: &[typed::Block]) -> Vec<BlockId> {
    let (mut order, mut seen) = (Vec::new(), vec![false; blocks.len()]);
    let mut path = vec![(0, blocks[0].exit.successors())];
    seen[0] = true;
    while let Some((block, successors)) = path.last_mut() {
        match successors.pop() {
            Some(next) if std::mem::replace(&mut seen[next], true) => {}
            Some(next) => path.push((next, blocks[next].exit.successors())),
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
