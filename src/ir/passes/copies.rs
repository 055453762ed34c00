//! Drops the local copy of an array or record that is passed by value, and reads the original instead.
//!
//! That is sound if the alias analysis says that no statement of the procedure changes either of them.
//!
//! ```text
//! copy v' := v^
//! write v'[i]         =>     write v^[i]
//! ```

use crate::ir::analysis::aliases::{Aliases, AliasesIn};
use crate::ir::expr::Root;
use crate::ir::model::{Procedure, Program, Statement, StatementKind};
use crate::ir::walk::WalkMut;
use crate::lvm::typed::{BlockId, LocalId};

/// Each is compared with every statement, so only the first few of a procedure are tried.
const MOST_COPIES: usize = 32;

pub fn run(program: &mut Program) {
    let aliases = Aliases::new(program);
    if aliases.compares_addresses() {
        return;
    }
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        if !procedure.predecessors()[BlockId::ENTRY].is_empty() {
            continue;
        }
        let may_collect = aliases.calls().procedure_may_collect(id);
        let opening = procedure.blocks[BlockId::ENTRY]
            .statements
            .iter()
            .take(MOST_COPIES);
        let copies = opening
            .map_while(|statement| copied_formal(statement, procedure))
            .enumerate();
        let needless: Vec<_> = copies
            .filter(|&(position, _)| {
                is_needless(procedure, position, aliases.within(id), may_collect)
            })
            .collect();
        for (position, Copied { local, formal }) in needless.into_iter().rev() {
            procedure.blocks[BlockId::ENTRY].statements.remove(position);
            procedure.visit_places_mut(|place, _| {
                if place.root == Root::Local(local) {
                    place.root = Root::Target(formal);
                }
            });
        }
    }
}

struct Copied {
    local: LocalId,
    formal: LocalId,
}

fn copied_formal(statement: &Statement, procedure: &Procedure) -> Option<Copied> {
    let StatementKind::Copy { target, source } = &statement.kind else {
        return None;
    };
    let copied = Copied {
        local: target.as_local()?,
        formal: source.as_target()?,
    };
    procedure.is_formal(copied.formal).then_some(copied)
}

/// `position` is that of the copy among the procedure's statements.
fn is_needless(
    procedure: &Procedure,
    position: usize,
    aliases: AliasesIn<'_>,
    may_collect: bool,
) -> bool {
    let StatementKind::Copy { target, source } =
        &procedure.blocks[BlockId::ENTRY].statements[position].kind
    else {
        return false;
    };
    // To go on reading the original would keep alive the whole object that it lies in.
    if may_collect && aliases.may_be_in_heap(source) {
        return false;
    }
    let mut others = procedure
        .statements()
        .enumerate()
        .filter(|&(other, _)| other != position);
    others.all(|(_, statement)| {
        !aliases.may_change(statement, target)
            && !aliases.may_change(statement, source)
            && !aliases.may_move(statement, source)
    })
}
