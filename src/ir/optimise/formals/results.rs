//! Passes a VAR scalar by value, if the alias analysis says that nothing else reaches it during the call. No one
//! can then see when it changes. One that is written is returned as the result, of which a procedure has one.
//!
//! ```text
//! procedure Fib(n: INTEGER, r: &INTEGER)   =>   procedure Fib(n: INTEGER, r: INTEGER) -> r
//! call Fib(n, &x)                               x := call Fib(n, x)
//! ```

use std::collections::BTreeMap;

use crate::ir::analysis::aliases::{Aliases, AliasesIn};
use crate::ir::expr::{Expr, Place, Root};
use crate::ir::model::{Procedure, Program, Statement, StatementKind};
use crate::ir::walk::WalkMut;
use crate::lvm::typed::LocalId;
use crate::lvm::types::{ProcedureId, TypeId, Types};

/// How the signature of a call target changes.
#[derive(Default)]
pub struct Change {
    by_value: Vec<LocalId>,
    result: Option<LocalId>,
    /// As they will be.
    formal_types: Vec<TypeId>,
}

pub fn choose_changes(program: &Program, aliases: &Aliases) -> BTreeMap<ProcedureId, Change> {
    let mut changes = BTreeMap::new();
    for (id, procedure) in program.running() {
        if aliases.calls().leader_of(id) == id {
            changes.insert(id, choose(procedure, aliases.within(id), &program.types));
        }
    }
    changes
}

pub fn apply(program: &mut Program, aliases: &Aliases, changes: &BTreeMap<ProcedureId, Change>) {
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        let own_change = &changes[&aliases.calls().leader_of(id)];
        procedure.rewrite_statements(|caller, mut statement, rewritten| {
            if let Some(call) = statement.as_call() {
                let change = &changes[&aliases.calls().leader(call.callee)];
                rewritten.extend(save_result_indices(
                    caller,
                    &mut statement,
                    change,
                    aliases.within(id),
                    &program.types,
                ));
                pass_by_value(&mut statement, change);
                if aliases.calls().may_collect(&statement) {
                    let (aliases, types) = (aliases.within(id), &program.types);
                    rewritten.extend(release_old_result(
                        caller,
                        &mut statement,
                        change,
                        own_change,
                        aliases,
                        types,
                    ));
                }
            }
            rewritten.push(statement);
        });
        take_by_value(procedure, own_change);
    }
}

/// While a call runs, the place of its result still holds the old value. A reference there would keep its object alive
/// after the callee had let go of it, so the place is cleared. A whole local needs no clearing, since it is dead.
fn release_old_result(
    caller: &mut Procedure,
    statement: &mut Statement,
    change: &Change,
    own_change: &Change,
    aliases: AliasesIn<'_>,
    types: &Types,
) -> Vec<Statement> {
    let origin = statement.origin;
    let StatementKind::Call(call) = &mut statement.kind else {
        return Vec::new();
    };
    let will_be_local = |place: &Place| {
        place.as_local().is_some()
            || place
                .as_target()
                .is_some_and(|own| own_change.by_value.contains(&own))
    };
    let Some(place) = call
        .result
        .clone()
        .filter(|place| types.is_traced(place.ty) && !will_be_local(place))
    else {
        return Vec::new();
    };
    let clear = Statement::clear(place, origin);
    let mut statements = Vec::new();
    for (argument, &ty) in call.arguments.iter_mut().zip(&change.formal_types) {
        if aliases.may_affect(&clear, argument) {
            statements.push(caller.save(argument, ty, types, origin));
        }
    }
    statements.push(clear);
    statements
}

fn choose(leader: &Procedure, aliases: AliasesIn<'_>, types: &Types) -> Change {
    let mut change = Change::default();
    // By custom a result comes last.
    for formal in leader.formals().rev() {
        let ty = leader.variables[formal].ty;
        if !types.is_address(ty)
            || types.is_aggregate(types.inner(ty))
            || !aliases.is_exclusive(formal)
        {
            continue;
        }
        if !aliases.is_written_through(formal) {
            change.by_value.push(formal);
        } else if change.result.is_none() {
            change.by_value.push(formal);
            change.result = Some(formal);
        }
    }
    change.by_value.reverse();
    for formal in leader.formals() {
        let ty = leader.variables[formal].ty;
        let is_by_value = change.by_value.binary_search(&formal).is_ok();
        change
            .formal_types
            .push(if is_by_value { types.inner(ty) } else { ty });
    }
    change
}

/// The result is stored after the call, in the place that the argument named before it.
fn save_result_indices(
    caller: &mut Procedure,
    statement: &mut Statement,
    change: &Change,
    aliases: AliasesIn<'_>,
    types: &Types,
) -> Vec<Statement> {
    let original = statement.clone();
    let mut saves = Vec::new();
    if let (StatementKind::Call(call), Some(result)) = (&mut statement.kind, change.result)
        && let Expr::AddressOf(place) = &mut call.arguments[result.index()]
    {
        for index in place.operands_mut() {
            let needs_saving = aliases.may_affect(&original, index)
                || !(index.is_constant() || index.as_local().is_some());
            if needs_saving {
                saves.push(caller.save(index, TypeId::INTEGER, types, original.origin));
            }
        }
    }
    saves
}

fn pass_by_value(statement: &mut Statement, change: &Change) {
    let StatementKind::Call(call) = &mut statement.kind else {
        return;
    };
    for &formal in &change.by_value {
        let argument = &mut call.arguments[formal.index()];
        let place = argument
            .addressed()
            .expect("internal error: a VAR formal is passed an address")
            .clone();
        *argument = place.load();
        if change.result == Some(formal) {
            call.result = Some(place);
        }
    }
}

fn take_by_value(procedure: &mut Procedure, change: &Change) {
    procedure.result = change.result;
    for &formal in &change.by_value {
        procedure.variables[formal].ty = change.formal_types[formal.index()];
    }
    procedure.visit_places_mut(|place, _| {
        if let Root::Target(formal) = place.root
            && change.by_value.binary_search(&formal).is_ok()
        {
            place.root = Root::Local(formal);
        }
    });
}
