//! Finds the formals passed by address that nothing else can reach during the call. Those become `restrict`
//! in C, and one scalar among them is passed in and returned by value instead.
//!
//! A formal is exclusive if, at every call, its actual lies in a variable that no other actual of that call
//! lies in, and that variable is the caller's local, a global private to `$MAIN`, or itself an exclusive formal.

use std::collections::{HashMap, HashSet};

use petgraph::unionfind::UnionFind;

use super::{
    Access, Exit, Expr, Operation, Place, Procedure, Program, Root, Statement, Variable,
    VariableId, globals,
};
use crate::lvm::types::{ProcedureId, Shape, TypeId};

/// A position in the signature that a group of procedures shares.
type Formal = (ProcedureId, usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Local(VariableId),
    Global(usize),
}

fn holder(place: &Place) -> Option<Holder> {
    match place.root {
        Root::Global(global) => Some(Holder::Global(global)),
        _ => place.local_root().map(Holder::Local),
    }
}

pub fn exploit_exclusive(program: &mut Program) {
    let groups = signature_groups(program);
    let shared = shared_formals(program, &groups);
    let types = &program.types;
    for (id, procedure) in program.procedures.iter_mut().enumerate() {
        for (position, formal) in procedure.variables[..procedure.formal_count]
            .iter_mut()
            .enumerate()
        {
            formal.is_exclusive = matches!(types[formal.ty].shape, Shape::Address(_))
                && !shared.contains(&(groups[id], position));
        }
        let is_scalar =
            |formal: &Variable| formal.is_exclusive && !types.is_aggregate(types.inner(formal.ty));
        procedure.result = procedure.variables[..procedure.formal_count]
            .iter()
            .rposition(is_scalar);
    }

    let results: Vec<_> = program
        .procedures
        .iter()
        .map(|procedure| procedure.result)
        .collect();
    for procedure in &mut program.procedures {
        if let Some(result) = procedure.result {
            let formal = &mut procedure.variables[result];
            *formal = Variable::new(formal.name.clone(), types.inner(formal.ty));
            procedure.visit_places_mut(&mut |place, _| {
                if place.root == Root::Target(result) {
                    place.root = Root::Local(result);
                }
            });
        }
        for block in 0..procedure.blocks.len() {
            let mut statements = Vec::new();
            for mut statement in std::mem::take(&mut procedure.blocks[block].statements) {
                if let Operation::Call(callee) = statement.operation
                    && let Some(position) = results[callee.representative(types)]
                {
                    pass_by_value(procedure, &mut statement, position, &mut statements);
                }
                statements.push(statement);
            }
            procedure.blocks[block].statements = statements;
        }
    }
}

/// The indices are saved first, since the call might change them before its result is stored.
fn pass_by_value(
    caller: &mut Procedure,
    call: &mut Statement,
    position: usize,
    before: &mut Vec<Statement>,
) {
    let Expr::AddressOf(mut place) = call.operands[position].clone() else {
        return;
    };
    for index in place
        .operands_mut()
        .filter(|index| index.as_integer().is_none())
    {
        let saved = caller.add_variable(Variable::new("", TypeId::INTEGER));
        before.push(Statement::assign(
            saved.clone(),
            std::mem::replace(index, Expr::Load(saved)),
            call.origin,
        ));
    }
    call.operands[position] = Expr::Load(place.clone());
    call.target = Some(place);
}

/// Procedures that fill the same method slot must keep one signature.
fn signature_groups(program: &Program) -> Vec<ProcedureId> {
    let mut groups = UnionFind::new(program.procedures.len());
    for (_, class) in program.types.classes() {
        for (slot, method) in class.methods.iter().enumerate() {
            groups.union(
                method.procedure,
                program.types.methods(method.introduced_by)[slot].procedure,
            );
        }
    }
    groups.into_labeling()
}

/// The variables whose address is kept or compared, and so may turn up anywhere.
fn leaked(procedure: &Procedure) -> HashSet<Holder> {
    let mut leaked = HashSet::new();
    let mut note =
        |place: &Place, access| leaked.extend(holder(place).filter(|_| access == Access::Address));
    for block in &procedure.blocks {
        let others = block
            .statements
            .iter()
            .filter(|statement| !matches!(statement.operation, Operation::Call(_)));
        others.for_each(|statement| statement.visit_places(&mut note));
        if let Exit::Branch(condition, _) = &block.exit {
            condition.visit_places(&mut note);
        }
    }
    leaked
}

fn shared_formals(program: &Program, groups: &[ProcedureId]) -> HashSet<Formal> {
    let private_globals = globals::private_to_main(program);
    let (mut pending, mut passed_on) = (Vec::new(), HashMap::<Formal, Vec<Formal>>::new());
    for (id, caller) in program.procedures.iter().enumerate() {
        let leaked = leaked(caller);
        for call in caller.statements() {
            let Operation::Call(callee) = call.operation else {
                continue;
            };
            let addresses = call
                .operands
                .iter()
                .enumerate()
                .filter_map(|(position, actual)| match actual {
                    Expr::AddressOf(place) => Some((position, place)),
                    _ => None,
                });
            let mut uses = HashMap::<_, usize>::new();
            addresses
                .clone()
                .for_each(|(_, place)| *uses.entry(holder(place)).or_default() += 1);
            for (position, place) in addresses {
                let formal = (groups[callee.representative(&program.types)], position);
                let is_alone =
                    holder(place).is_some_and(|it| uses[&Some(it)] == 1 && !leaked.contains(&it));
                match place.root {
                    Root::Local(_) if is_alone => {}
                    Root::Global(global) if is_alone && private_globals[global] => {}
                    Root::Target(own) if is_alone && own < caller.formal_count => {
                        passed_on.entry((groups[id], own)).or_default().push(formal);
                    }
                    _ => pending.push(formal),
                }
            }
        }
    }
    let mut shared = HashSet::new();
    while let Some(formal) = pending.pop() {
        if shared.insert(formal) {
            pending.extend(passed_on.get(&formal).into_iter().flatten());
        }
    }
    shared
}
