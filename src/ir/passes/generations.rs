//! Drops the write barriers of a program that makes all its objects first, and then keeps relinking them.
//!
//! Barriers are there for minor collections, and such a program would pay for them long after its last. It is
//! sound because the program then tells the collector to make every collection a major one.
//!
//! ```text
//! remember p^.next
//! p^.next := q          =>     p^.next := q
//! ```

use index_vec::{IndexVec, index_vec};

use crate::ir::analysis::calls::CallGraph;
use crate::ir::analysis::loops::Loops;
use crate::ir::model::{Procedure, Program, Statement, StatementKind};
use crate::lvm::typed::BlockId;
use crate::lvm::types::ProcedureId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Barriers {
    None,
    Some,
    /// In a loop or a recursion.
    Many,
}

pub fn run(program: &mut Program) {
    let calls = CallGraph::new(program);
    let mut in_groups: IndexVec<ProcedureId, Barriers> =
        index_vec![Barriers::None; program.procedures.len()];
    for &id in calls.callees_first() {
        let procedure = &program.procedures[id];
        let mut found = barriers_from(BlockId::ENTRY, 0, procedure, &calls, &in_groups);
        let recurses = procedure
            .statements()
            .filter_map(Statement::as_call)
            .any(|call| calls.may_recurse(id, call.callee));
        if recurses && found == Barriers::Some {
            found = Barriers::Many;
        }
        let group = &mut in_groups[calls.leader_of(id)];
        *group = found.max(*group);
    }
    let main = &program.procedures[program.main];
    let Some((block, position)) = after_last_collection(main, &calls) else {
        return;
    };
    if barriers_from(block, position, main, &calls, &in_groups) != Barriers::Many {
        return;
    }
    program.has_barriers = false;
    for block in program
        .procedures
        .iter_mut()
        .flat_map(|procedure| &mut procedure.blocks)
    {
        block
            .statements
            .retain(|statement| !matches!(statement.kind, StatementKind::Remember(_)));
    }
}

/// The block and the position in it from which nothing may collect garbage.
fn after_last_collection(main: &Procedure, calls: &CallGraph) -> Option<(BlockId, usize)> {
    let mut blocks = main.blocks.iter_enumerated().rev();
    let (block, position) = blocks.find_map(|(id, block)| {
        Some((
            id,
            block
                .statements
                .iter()
                .rposition(|statement| calls.may_collect(statement))?,
        ))
    })?;
    match Loops::new(&main.blocks)
        .all()
        .find(|range| range.contains(block))
    {
        Some(outermost) => Some((outermost.end, 0)),
        None => Some((block, position + 1)),
    }
}

fn barriers_from(
    first: BlockId,
    position: usize,
    procedure: &Procedure,
    calls: &CallGraph,
    in_groups: &IndexVec<ProcedureId, Barriers>,
) -> Barriers {
    let loops = Loops::new(&procedure.blocks);
    let depths = loops.depths();
    let mut most = Barriers::None;
    for (id, block) in procedure.blocks.iter_enumerated().skip(first.index()) {
        let is_in_loop = depths[id] > 0 || loops.starting_at(id).is_some();
        let skipped = if id == first { position } else { 0 };
        for statement in &block.statements[skipped..] {
            let here = match &statement.kind {
                StatementKind::Remember(_) => Barriers::Some,
                StatementKind::Call(call) => in_groups[calls.leader(call.callee)],
                _ => continue,
            };
            most = most.max(if is_in_loop && here == Barriers::Some {
                Barriers::Many
            } else {
                here
            });
        }
    }
    most
}
