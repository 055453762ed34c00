//! Clears variables as they die. For `roots` and `split`, which make variables roots for a whole call.

use std::collections::BTreeMap;

use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::liveness::{Liveness, Locals};
use crate::ir::model::{
    BlockId, BlockMap, Blocks, Exit, Operation, Procedure, Statement, StatementKind,
};
use crate::lvm::typed::LocalId;
use crate::lvm::types::Types;

/// The clears at the starts of blocks may double a procedure, or come to this many.
const LEAST_BUDGET: usize = 4_000;

/// The variables to clear around one statement.
#[derive(Clone, Default)]
struct Deaths {
    /// The call has them as arguments, and may run for long.
    before_call: Locals,
    after: Locals,
}

/// Sees to it that each of the `chosen` variables is zero at every safepoint where it is dead. The exception is one
/// that is beyond the budget of liveness, or of clears.
pub fn clear_when_dead(
    procedure: &mut Procedure,
    aliases: AliasesIn<'_>,
    chosen: Locals,
    types: &mut Types,
) {
    let liveness = Liveness::new(procedure, aliases, chosen);
    let mut on_entry = deaths_on_entry(procedure, &liveness, aliases);
    limit_clears(
        &procedure.blocks,
        &mut on_entry,
        LEAST_BUDGET.max(procedure.weight()),
    );
    let deaths: Vec<_> = procedure
        .blocks
        .ids()
        .map(|block| deaths_in(procedure, block, &liveness, aliases))
        .collect();

    for (block, deaths) in procedure.blocks.id_list().into_iter().zip(deaths) {
        let entry_origin = procedure.blocks[block].start_origin();
        let old = std::mem::take(&mut procedure.blocks[block].statements);
        let mut new: Vec<_> = on_entry[block]
            .iter()
            .map(|&local| Statement::clear(procedure.local(local), entry_origin))
            .collect();
        for (mut statement, Deaths { before_call, after }) in old.into_iter().zip(deaths) {
            let origin = statement.origin;
            if !before_call.is_empty() {
                save_arguments(procedure, &mut statement, types, &mut new);
            }
            new.extend(
                before_call
                    .into_iter()
                    .map(|local| Statement::clear(procedure.local(local), origin)),
            );
            new.push(statement);
            new.extend(
                after
                    .into_iter()
                    .map(|local| Statement::clear(procedure.local(local), origin)),
            );
        }
        procedure.blocks[block].statements = new;
    }
}

/// For each block, what is dead in it but was live, or had just been passed in, on some way to it.
fn deaths_on_entry(
    procedure: &Procedure,
    liveness: &Liveness<'_>,
    aliases: AliasesIn<'_>,
) -> BlockMap<Locals> {
    let mut deaths = procedure.blocks.map(Locals::new());
    let formals: Locals = procedure
        .formals()
        .filter(|&formal| liveness.tracks(formal))
        .collect();
    deaths[procedure.blocks.entry()] = &formals - liveness.at_start();
    for (id, block) in procedure.blocks.with_ids() {
        let live = liveness.before_exit(id);
        for next in block.exit.successors() {
            deaths[next].extend(live.difference(liveness.at_entry(next)));
        }
    }
    // Many ways out of a loop that lead to one place then share their clears.
    for (id, block) in procedure.blocks.with_ids() {
        let is_safepoint = |statement| aliases.calls().may_collect(statement);
        if block.statements.iter().any(is_safepoint) {
            continue;
        }
        match block.exit {
            Exit::Return => deaths[id].clear(),
            Exit::Jump(next) if !procedure.blocks.is_backward(id, next) => {
                let put_off = std::mem::take(&mut deaths[id]);
                deaths[next].extend(put_off.difference(liveness.at_entry(next)));
            }
            _ => {}
        }
    }
    deaths
}

/// n variables that die on each of n ways out would take n² clears. Those that need the most go without.
fn limit_clears(blocks: &Blocks, on_entry: &mut BlockMap<Locals>, mut budget: usize) {
    let mut counts: BTreeMap<LocalId, usize> = BTreeMap::new();
    for &local in blocks.ids().flat_map(|id| &on_entry[id]) {
        *counts.entry(local).or_default() += 1;
    }
    let mut cheapest_first = Vec::from_iter(counts);
    cheapest_first.sort_by_key(|&(_, count)| count);
    let mut afforded = Locals::new();
    for (local, count) in cheapest_first {
        let Some(rest) = budget.checked_sub(count) else {
            break;
        };
        budget = rest;
        afforded.insert(local);
    }
    for id in blocks.ids() {
        on_entry[id].retain(|local| afforded.contains(local));
    }
}

fn deaths_in(
    procedure: &Procedure,
    block: BlockId,
    liveness: &Liveness<'_>,
    aliases: AliasesIn<'_>,
) -> Vec<Deaths> {
    let mut live = liveness.before_exit(block);
    let mut all = Vec::new();
    for statement in procedure.blocks[block].statements.iter().rev() {
        let uses = liveness.uses(statement);
        let touched = uses.before.iter().chain(&uses.during).chain(&uses.set);
        let mut deaths = Deaths {
            after: touched
                .filter(|local| !live.contains(local))
                .copied()
                .collect(),
            ..Deaths::default()
        };
        uses.step_into(&mut live);
        if aliases.calls().may_collect(statement) {
            // The old value of what the statement sets is dead too, and has been cleared unless it is read here.
            deaths.before_call = uses
                .before
                .iter()
                .filter(|local| !live.contains(local))
                .copied()
                .collect();
            deaths
                .after
                .retain(|&local| !deaths.before_call.contains(&local) || uses.set == Some(local));
        }
        live.extend(uses.before);
        all.push(deaths);
    }
    all.reverse();
    all
}

/// Works out a statement's operands into temporaries, which die as it starts.
fn save_arguments(
    procedure: &mut Procedure,
    statement: &mut Statement,
    types: &mut Types,
    saves: &mut Vec<Statement>,
) {
    let arguments = match &mut statement.kind {
        StatementKind::Call(call) => &mut call.arguments[..],
        StatementKind::Compute {
            operation: Operation::NewVector { length, .. },
            ..
        } => std::slice::from_mut(length),
        _ => &mut [],
    };
    for argument in arguments
        .iter_mut()
        .filter(|argument| !argument.is_constant())
    {
        let ty = match argument.addressed() {
            Some(place) => types.address_of(place.ty),
            None => argument
                .ty()
                .expect("internal error: only a constant and an address have no type"),
        };
        saves.push(procedure.save(argument, ty, types, statement.origin));
    }
}
