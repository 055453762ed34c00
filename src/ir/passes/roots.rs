//! Lists, at each statement that may collect garbage, the variables whose references are still needed.
//!
//! The lists come from liveness, so a reference that will not be used again keeps nothing alive. An argument is not
//! listed: its callee lists it for as long as it needs it.
//!
//! ```text
//! q := new Link           q := new Link  live(p)
//! q^.next := p      =>    q^.next := p
//! ```

use crate::ir::analysis::aliases::Aliases;
use crate::ir::analysis::liveness::{Liveness, possible_roots};
use crate::ir::model::{Live, Program};
use crate::lvm::layout::Layout;

pub fn run(program: &mut Program) {
    let all_aliases = Aliases::new(program);
    let layout = Layout::new(&program.types, program.word);
    for id in program.running_ids() {
        if !all_aliases.calls().procedure_may_collect(id) {
            continue;
        }
        let procedure = &program.procedures[id];
        let aliases = all_aliases.within(id);
        let mut tracked = possible_roots(procedure, aliases, &program.types, &layout);
        tracked.retain(|&local| !procedure.variables[local].is_pinned);
        let liveness = Liveness::new(procedure, aliases, &tracked);

        let mut lists = Vec::new();
        for (block_id, block) in procedure.blocks.iter_enumerated() {
            let mut live = liveness.before_exit(block_id);
            for (position, statement) in block.statements.iter().enumerate().rev() {
                let uses = liveness.uses(statement);
                uses.step_into(&mut live);
                if aliases.calls().may_collect(statement) {
                    let entry = |&local| {
                        let place = procedure.local(local);
                        let is_read_late = program.types.is_aggregate(place.ty)
                            || aliases.may_change(statement, &place);
                        if is_read_late {
                            Live::Inside(local)
                        } else {
                            Live::Value(local)
                        }
                    };
                    lists.push((block_id, position, live.iter().map(entry).collect()));
                }
                live.extend(uses.before);
            }
        }
        for (block, position, list) in lists {
            program.procedures[id].blocks[block].statements[position].live = Some(list);
        }
    }
}
