//! Lists at each safepoint, where a collection may happen, the variables whose references are still needed.
//!
//! The lists come from liveness, so a reference that will not be used again keeps nothing alive. An argument is not
//! listed: its callee lists it for as long as it needs it.
//!
//! Long lists would take room that grows as the square of the procedure. So their variables are *pinned*: listed once
//! for the whole call, and cleared when they are dead.
//!
//! ```text
//! q := new Link           q := new Link  live(p)
//! q^.next := p      =>    q^.next := p
//! ```

use super::release::clear_when_dead;
use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::{Aliases, AliasesIn};
use crate::ir::analysis::liveness::{Liveness, Locals, possible_roots};
use crate::ir::model::{Live, Position, Procedure, Program};
use crate::lvm::layout::Layout;
use crate::lvm::types::Types;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    // The back ends work out afresh which calls may collect, and the lists must stand at just those.
    analyses.invalidate();
    // Pinning adds statements, so the lists are then made anew. With fewer variables, the second try succeeds.
    while list_or_pin(program, analyses.aliases(program)) {
        analyses.invalidate();
    }
}

/// Tells whether anything was pinned.
fn list_or_pin(program: &mut Program, all_aliases: &Aliases) -> bool {
    let layout = Layout::new(&program.types, program.word);
    let mut has_pinned = false;
    for id in program.running_ids() {
        if !all_aliases.calls().procedure_may_collect(id) {
            continue;
        }
        let aliases = all_aliases.within(id);
        let procedure = &mut program.procedures[id];
        let mut roots = possible_roots(procedure, aliases, &program.types, &layout);
        roots.retain(|&local| !procedure.variables[local].is_pinned);
        let (lists, pinned) = find_lists(
            procedure,
            aliases,
            roots,
            program.thresholds.longest_root_list,
        );
        for (safepoint, live) in lists {
            note_roots(procedure, safepoint, &live, aliases, &program.types);
        }
        if pinned.is_empty() {
            continue;
        }
        has_pinned = true;
        for &local in &pinned {
            procedure.variables[local].is_pinned = true;
        }
        clear_when_dead(procedure, aliases, pinned, &mut program.types);
    }
    has_pinned
}

/// What is live at each safepoint, and the variables that have to be pinned instead.
fn find_lists(
    procedure: &Procedure,
    aliases: AliasesIn<'_>,
    roots: Locals,
    longest: usize,
) -> (Vec<(Position, Locals)>, Locals) {
    let liveness = Liveness::new(procedure, aliases, roots);
    let mut lists = Vec::new();
    let mut pinned = liveness.beyond_budget.clone();
    for block in procedure.blocks.ids() {
        let mut live = liveness.before_exit(block);
        for (index, statement) in procedure.blocks[block].statements.iter().enumerate().rev() {
            let uses = liveness.uses(statement);
            uses.step_into(&mut live);
            if aliases.calls().may_collect(statement) {
                if live.len() > longest {
                    pinned.extend(std::mem::take(&mut live));
                }
                lists.push((Position { block, index }, live.clone()));
            }
            live.extend(uses.before);
        }
    }
    (lists, pinned)
}

fn note_roots(
    procedure: &mut Procedure,
    at: Position,
    live: &Locals,
    aliases: AliasesIn<'_>,
    types: &Types,
) {
    let statement = &procedure.blocks[at.block].statements[at.index];
    let entry = |&local| {
        let place = procedure.local(local);
        if types.is_aggregate(place.ty) || aliases.may_change(statement, &place) {
            Live::Inside(local)
        } else {
            Live::Value(local)
        }
    };
    let list = live.iter().map(entry).collect();
    procedure.blocks[at.block].statements[at.index].live = Some(list);
}
