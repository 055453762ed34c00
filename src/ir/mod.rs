//! Blocks of typed statements, with the operand stack folded away, and the passes over them.

mod calls;
mod checks;
mod copies;
mod globals;
mod lift;
mod loops;
mod model;
mod parameters;
mod ranges;
mod roots;
mod simplify;
mod split;
mod tail_calls;
mod visit;

pub use calls::CallGraph;
pub use loops::Loops;
pub use model::*;
pub use visit::Access;

use crate::lvm::typed;

/// With `for_debugger`, the passes that would make the C differ from what was written are left out.
pub fn build(verified: &typed::Program, for_debugger: bool) -> Program {
    let mut program = lift::lift(verified);
    program.procedures.iter_mut().for_each(simplify::simplify);
    calls::remove_unreachable(&mut program);
    globals::localise(&mut program);
    if !for_debugger {
        parameters::exploit_exclusive(&mut program);
        copies::elide(&mut program);
    }
    checks::remove_repeated(&mut program);
    if !for_debugger {
        ranges::hoist_checks(&mut program);
        tail_calls::turn_into_loops(&mut program);
        split::split_huge(&mut program);
    }
    roots::protect(&mut program);
    program
}
