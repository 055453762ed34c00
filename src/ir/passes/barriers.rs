//! Puts the collector's write barrier before each store of a reference that may be in the heap.
//!
//! The alias analysis says which may be. The barrier comes first, because the store might change which place its
//! target names. No collection may come between the two, so a new object goes into a temporary first.
//!
//! ```text
//!                                   t1 := new Link
//! p^.next := new Link      =>       remember p^.next
//!                                   p^.next := t1
//! ```

use crate::ir::analysis::aliases::Aliases;
use crate::ir::model::{Program, Statement, StatementKind};
use crate::lvm::layout::Layout;

pub fn run(program: &mut Program) {
    let aliases = Aliases::new(program);
    let layout = Layout::new(&program.types, program.word);
    if !aliases.calls().procedure_may_collect(program.main) {
        return;
    }
    for id in program.running_ids() {
        program.procedures[id].rewrite_statements(|procedure, mut statement, rewritten| {
            let origin = statement.origin;
            let Some(target) = statement.target().cloned() else {
                return rewritten.push(statement);
            };
            let holds_references = layout.value(&program.types, target.ty).has_references();
            if !holds_references
                || !aliases.within(id).may_be_in_heap(&target)
                || stores_constant(&statement)
            {
                return rewritten.push(statement);
            }
            if let StatementKind::Compute { target: result, .. } = &mut statement.kind {
                *result = procedure.add_temporary(target.ty);
                let store = Statement::assign(target.clone(), result.load(), origin);
                rewritten.push(std::mem::replace(&mut statement, store));
            }
            rewritten.push(Statement::new(StatementKind::Remember(target), origin));
            rewritten.push(statement);
        });
    }
}

fn stores_constant(statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Assign { value, .. } => value.is_constant(),
        kind => matches!(kind, StatementKind::Clear { .. }),
    }
}
