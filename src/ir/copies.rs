//! Drops the local copy of an array or record passed by value, when neither it nor the original can change.

use super::{Access, Expr, Operation, Place, Procedure, Program, Root, Statement, VariableId};

pub fn elide(program: &mut Program) {
    for procedure in program
        .procedures
        .iter_mut()
        .filter(|procedure| !procedure.blocks.is_empty())
    {
        let copies: Vec<_> = procedure.blocks[0]
            .statements
            .iter()
            .map_while(|statement| copied_formal(statement, procedure))
            .collect();
        let copies: Vec<_> = copies
            .into_iter()
            .take_while(|&(copy, _)| program.types.is_aggregate(procedure.variables[copy].ty))
            .collect();
        if copies.is_empty() || !procedure.predecessors()[0].is_empty() {
            continue;
        }
        let (changes, leaves_others_alone) =
            (changes(procedure), changes_nothing_outside(procedure));
        let mut originals = vec![None; procedure.variables.len()];
        for (at, &(copy, formal)) in copies.iter().enumerate().rev() {
            if changes[copy] == 1
                && changes[formal] == 0
                && (leaves_others_alone || procedure.variables[formal].is_exclusive)
            {
                procedure.blocks[0].statements.remove(at);
                originals[copy] = Some(formal);
            }
        }
        procedure.visit_places_mut(&mut |place, _| {
            if let Root::Local(local) = place.root
                && let Some(formal) = originals[local]
            {
                place.root = Root::Target(formal);
            }
        });
    }
}

/// The local and the formal in `local := *formal`.
fn copied_formal(statement: &Statement, procedure: &Procedure) -> Option<(VariableId, VariableId)> {
    match (statement.operation, &statement.operands[..]) {
        (
            Operation::Assign,
            [
                Expr::Load(Place {
                    root: Root::Target(formal),
                    path,
                    ..
                }),
            ],
        ) if path.is_empty() && *formal < procedure.formal_count => {
            Some((statement.target.as_ref()?.as_local()?, *formal))
        }
        _ => None,
    }
}

/// For each variable, how often it or what it leads to is written or has its address taken.
fn changes(procedure: &Procedure) -> Vec<usize> {
    let mut counts = vec![0; procedure.variables.len()];
    procedure.visit_places(&mut |place, access| {
        place
            .local_root()
            .into_iter()
            .for_each(|local| counts[local] += usize::from(access != Access::Read))
    });
    counts
}

fn changes_nothing_outside(procedure: &Procedure) -> bool {
    let is_own =
        |place: &Place| !matches!(place.root, Root::Global(_)) && !procedure.may_be_in_heap(place);
    procedure.statements().all(|it| {
        !matches!(it.operation, Operation::Call(_)) && it.target.as_ref().is_none_or(is_own)
    })
}
