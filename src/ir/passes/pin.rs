//! Pins the roots of a procedure that has very many: it lists them once, and clears each when it is dead.
//!
//! To list them at every allocation would take room and time that grow as the square of the procedure. A cleared
//! variable keeps nothing alive, so the roots are still exact.
//!
//! ```text
//! var p: Link                var pinned p: Link
//! write p^.n          =>     write p^.n
//!                            clear p
//! ```

use super::release::clear_when_dead;
use crate::ir::analysis::aliases::{Aliases, AliasesIn};
use crate::ir::analysis::liveness::{Liveness, Locals, possible_roots};
use crate::ir::model::{Procedure, Program};
use crate::lvm::layout::Layout;

/// The most variables in one list of roots.
const LONGEST_LIST: usize = 32;

pub fn run(program: &mut Program) {
    pin_lists_longer_than(program, LONGEST_LIST);
}

pub fn pin_lists_longer_than(program: &mut Program, longest: usize) {
    let all_aliases = Aliases::new(program);
    let layout = Layout::new(&program.types, program.word);
    for id in program.running_ids() {
        let aliases = all_aliases.within(id);
        let procedure = &mut program.procedures[id];
        let roots = possible_roots(procedure, aliases, &program.types, &layout);
        if roots.len() <= longest || !aliases.calls().procedure_may_collect(id) {
            continue;
        }
        let crowd = crowded_roots(procedure, aliases, &roots, longest);
        if crowd.is_empty() {
            continue;
        }
        clear_when_dead(procedure, aliases, &crowd, &mut program.types);
        for local in crowd {
            procedure.variables[local].is_pinned = true;
        }
    }
}

/// The variables that would stand in some list that is too long.
fn crowded_roots(
    procedure: &Procedure,
    aliases: AliasesIn<'_>,
    roots: &Locals,
    longest: usize,
) -> Locals {
    let liveness = Liveness::new(procedure, aliases, roots);
    let mut crowd = Locals::new();
    for (id, block) in procedure.blocks.iter_enumerated() {
        let mut live = liveness.before_exit(id);
        for statement in block.statements.iter().rev() {
            let uses = liveness.uses(statement);
            uses.step_into(&mut live);
            if live.len() > longest && aliases.calls().may_collect(statement) {
                crowd.extend(&live);
            }
            live.extend(uses.before);
        }
    }
    crowd
}
