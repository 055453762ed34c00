//! Puts a procedure in its normal form, so that later passes see the same thing whichever compiler wrote the LVM.
//!
//! | in the normal form | seen to by |
//! | --- | --- |
//! | blocks are in an order that comes from the flow graph | `order` |
//! | a value that is set and used on one line does not go through a variable | the pass `temporaries` |
//! | a 0 or 1 that is only tested is a branch | `flags` |
//! | a constant is on the right, and a counter on the left | `operands` |
//! | a loop that may have no rounds has one test, which is at its head | `loops` |
//!
//! Each of these may uncover work for another, so they are repeated a few times.

mod flags;
mod loops;
pub mod operands;
pub mod order;

use super::simplify::simplify;
use super::temporaries::{self, Forwarded};
use crate::ir::analysis::Analyses;
use crate::ir::analysis::liveness::possible_roots;
use crate::ir::model::Program;
use crate::lvm::layout::Layout;

const MOST_ROUNDS: usize = 8;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let layout = Layout::new(&program.types, program.word);
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        let aliases = aliases.within(id);
        let roots = possible_roots(procedure, aliases, &program.types, &layout);
        for _ in 0..MOST_ROUNDS {
            temporaries::forward(procedure, Forwarded::AlsoVariables, aliases, &program.types);
            operands::normalise(procedure, program.word);
            // Each of these needs the blocks as `simplify` leaves them.
            let has_changed = loops::merge_tests(procedure, aliases)
                || flags::thread_jumps(procedure, aliases, program.word)
                || loops::use_constants(procedure, aliases, program.word, &roots);
            simplify(procedure);
            order::arrange_by_flow(&mut procedure.blocks);
            simplify(procedure);
            if !has_changed {
                break;
            }
        }
    }
}
