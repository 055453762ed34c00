//! Drops the local copy of an array or record that is passed by value, and reads the original instead.
//!
//! That is sound if the alias analysis says that no statement of the procedure changes either of them.
//!
//! ```text
//! copy v' := v^
//! write v'[i]         =>     write v^[i]
//! ```

use crate::ir::analysis::aliases::Aliases;
use crate::ir::expr::Root;
use crate::ir::model::{Program, Statement, StatementKind};
use crate::ir::walk::WalkMut;

/// Each copy is compared with every statement, so only the first few of a procedure are tried.
const MOST_COPIES: usize = 32;

pub fn drop_needless(program: &mut Program, aliases: &Aliases) {
    if aliases.compares_addresses() {
        return;
    }
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        if procedure.is_entry_in_loop() {
            continue;
        }
        let entry = procedure.blocks.entry();
        let may_collect = aliases.calls().procedure_may_collect(id);
        let opening = procedure.blocks[entry].statements.iter().take(MOST_COPIES);
        let mut needless = Vec::new();
        for (position, statement) in opening.enumerate() {
            let StatementKind::Copy { target, source } = &statement.kind else {
                break;
            };
            let formal = source.as_target().filter(|&it| procedure.is_formal(it));
            let (Some(local), Some(formal)) = (target.as_local(), formal) else {
                break;
            };
            let aliases = aliases.within(id);
            let disturbs = |(index, other): (usize, &Statement)| {
                let changes =
                    aliases.may_change(other, target) || aliases.may_change(other, source);
                index != position && (changes || aliases.may_move(other, source))
            };
            // To go on reading the original would keep alive the whole object that it lies in.
            let would_linger = may_collect && aliases.may_be_in_heap(source);
            if !would_linger && !procedure.statements().enumerate().any(disturbs) {
                needless.push((position, local, formal));
            }
        }
        for (position, local, formal) in needless.into_iter().rev() {
            procedure.blocks[entry].statements.remove(position);
            procedure.visit_places_mut(|place, _| {
                if place.root == Root::Local(local) {
                    place.root = Root::Target(formal);
                }
            });
        }
    }
}
