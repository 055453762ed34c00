//! Passes a VAR scalar by value, if the alias analysis says that nothing else reaches it during the call. No one
//! can then see when it changes. One that is written is returned as the result, of which a procedure has one.
//!
//! ```text
//! procedure Fib(n: INTEGER, r: &INTEGER)   =>   procedure Fib(n: INTEGER, r: INTEGER) -> r
//! call Fib(n, &x)                               x := call Fib(n, x)
//! ```

use std::collections::{BTreeMap, HashSet};

use crate::ir::analysis::aliases::{Aliases, AliasesIn};
use crate::ir::expr::{Expr, Root};
use crate::ir::model::{Procedure, Program, Statement, StatementKind};
use crate::ir::walk::WalkMut;
use crate::lvm::typed::LocalId;
use crate::lvm::types::{ProcedureId, TypeId, Types};

/// How the signature of a call target changes.
#[derive(Default)]
pub struct Change {
    by_value: Vec<LocalId>,
    result: Option<LocalId>,
}

pub fn choose_changes(program: &Program, aliases: &Aliases) -> BTreeMap<ProcedureId, Change> {
    let would_linger = formals_whose_value_would_linger(program, aliases);
    let mut changes = BTreeMap::new();
    for (id, procedure) in program.running() {
        if aliases.calls().leader_of(id) == id {
            let may_return = |formal| !would_linger.contains(&(id, formal));
            changes.insert(
                id,
                choose(procedure, aliases.within(id), &program.types, may_return),
            );
        }
    }
    changes
}

pub fn apply(program: &mut Program, aliases: &Aliases, changes: &BTreeMap<ProcedureId, Change>) {
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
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
            }
            rewritten.push(statement);
        });
        take_by_value(
            procedure,
            &changes[&aliases.calls().leader_of(id)],
            &program.types,
        );
    }
}

/// While a call runs, the place of its result still holds the old value. A reference there would keep its object
/// alive, unless the place is a whole local, which is dead for the time being.
fn formals_whose_value_would_linger(
    program: &Program,
    aliases: &Aliases,
) -> HashSet<(ProcedureId, LocalId)> {
    let calls = aliases.calls();
    let mut found = HashSet::new();
    for (id, caller) in program.running() {
        let collecting = caller
            .statements()
            .filter(|statement| calls.may_collect(statement));
        for call in collecting.filter_map(Statement::as_call) {
            let leader = calls.leader(call.callee);
            for (formal, argument) in program.procedures[leader].formals().zip(&call.arguments) {
                let Some(place) = argument.addressed() else {
                    continue;
                };
                let is_passed_on =
                    leader == calls.leader_of(id) && place.as_target() == Some(formal);
                if program.types.is_traced(place.ty) && place.as_local().is_none() && !is_passed_on
                {
                    found.insert((leader, formal));
                }
            }
        }
    }
    found
}

fn choose(
    leader: &Procedure,
    aliases: AliasesIn<'_>,
    types: &Types,
    may_return: impl Fn(LocalId) -> bool,
) -> Change {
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
        } else if change.result.is_none() && may_return(formal) {
            change.by_value.push(formal);
            change.result = Some(formal);
        }
    }
    change.by_value.reverse();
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

fn take_by_value(procedure: &mut Procedure, change: &Change, types: &Types) {
    procedure.result = change.result;
    for &formal in &change.by_value {
        let variable = &mut procedure.variables[formal];
        variable.ty = types.inner(variable.ty);
    }
    procedure.visit_places_mut(|place, _| {
        if let Root::Target(formal) = place.root
            && change.by_value.binary_search(&formal).is_ok()
        {
            place.root = Root::Local(formal);
        }
    });
}
