//! Puts the collector's write barrier before each store of a reference that may be in the heap.
//!
//! The alias analysis says which may be. The barrier comes first, because the store might change which place its
//! target names. No collection may come between the two, so a new object goes into a temporary first. A store into
//! an object that has been made since the last collection needs no barrier, because only old objects are on cards.
//!
//! ```text
//!                                   t1 := new Link
//! p^.next := new Link      =>       remember p^.next
//!                                   p^.next := t1
//! ```

use crate::ir::analysis::Analyses;
use crate::ir::expr::{Expr, Root};
use crate::ir::model::{Procedure, Program, Statement, StatementKind};
use crate::lvm::layout::Layout;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    // A program without a heap gets no collector. The analyses may still count a NEW that has since been pruned.
    if !program.statements().any(Statement::uses_heap) {
        return;
    }
    let aliases = analyses.aliases(program);
    let layout = Layout::new(&program.types, program.word);
    for id in program.running_ids() {
        let aliases = aliases.within(id);
        let procedure = &mut program.procedures[id];
        for block in procedure.blocks.id_list() {
            let mut rewritten = Vec::new();
            // What leads to the newest object, while no collection can have made that old.
            let mut newest: Option<Expr> = None;
            for statement in std::mem::take(&mut procedure.blocks[block].statements) {
                if aliases.calls().may_collect(&statement) {
                    newest = None;
                }
                let needs_barrier = statement.target().is_some_and(|target| {
                    let is_new = matches!(&target.root, Root::Object { reference, .. } if Some(&**reference) == newest.as_ref());
                    layout.value(&program.types, target.ty).has_references() && aliases.may_be_in_heap(target) && !is_new && !stores_constant(&statement)
                });
                newest.take_if(|reference| aliases.may_affect(&statement, reference));
                if let (Some(_), Some(target)) = (statement.allocated_type(), statement.target())
                    && !aliases.may_move(&statement, target)
                {
                    newest = Some(target.load());
                }
                if needs_barrier {
                    add_with_barrier(procedure, statement, &mut rewritten);
                } else {
                    rewritten.push(statement);
                }
            }
            procedure.blocks[block].statements = rewritten;
        }
    }
}

fn add_with_barrier(
    procedure: &mut Procedure,
    mut statement: Statement,
    rewritten: &mut Vec<Statement>,
) {
    let origin = statement.origin;
    if let Some(target) = statement.target().cloned() {
        if let StatementKind::Compute { target: result, .. } = &mut statement.kind {
            *result = procedure.add_temporary(target.ty);
            let store = Statement::assign(target.clone(), result.load(), origin);
            rewritten.push(std::mem::replace(&mut statement, store));
        }
        rewritten.push(Statement::new(StatementKind::Remember(target), origin));
    }
    rewritten.push(statement);
}

fn stores_constant(statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Assign { value, .. } => value.is_constant(),
        kind => matches!(kind, StatementKind::Clear { .. }),
    }
}
