//! The passes in their order.

use super::check::check;
use super::lift::lift;
use super::model::Program;
use super::passes::{
    barriers, copies, endless, exact, exclusive, globals, hoist, pin, prune, reachable, results,
    roots, simplify, split, tail_calls, temporaries,
};
use crate::lvm::typed;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Speed,
    /// The C is to stay close to what was written.
    Debugging,
}

pub struct Pass {
    pub name: &'static str,
    run: fn(&mut Program),
    /// It changes what a debugger would show.
    reshapes: bool,
}

const fn always(name: &'static str, run: fn(&mut Program)) -> Pass {
    Pass {
        name,
        run,
        reshapes: false,
    }
}

const fn for_speed(name: &'static str, run: fn(&mut Program)) -> Pass {
    Pass {
        name,
        run,
        reshapes: true,
    }
}

pub const PASSES: &[Pass] = &[
    always("simplify", simplify::run),
    // Every analysis relies on this one, to see that each method call has somewhere to go.
    always("reachable", reachable::run),
    always("globals", globals::run),
    always("temporaries", temporaries::run),
    for_speed("results", results::run),
    for_speed("copies", copies::run),
    for_speed("hoist", hoist::run),
    always("prune", prune::run),
    // What was pruned may have held the only call of a procedure, or the only NEW of a class.
    always("reachable", reachable::run),
    for_speed("tail-calls", tail_calls::run),
    always("exact", exact::run),
    always("endless", endless::run),
    for_speed("exclusive", exclusive::run),
    always("barriers", barriers::run),
    for_speed("split", split::run),
    always("pin", pin::run),
    always("roots", roots::run),
];

impl Pass {
    /// A build with debug assertions, as the tests use, checks the IR after every pass.
    pub fn apply(&self, program: &mut Program) {
        (self.run)(program);
        if cfg!(debug_assertions)
            && let Err(fault) = check(program)
        {
            panic!("internal error: after the pass `{}`, {fault}", self.name);
        }
    }
}

pub fn build(verified: &typed::Program, purpose: Purpose) -> Program {
    let mut program = lift(verified);
    for pass in PASSES {
        if purpose == Purpose::Speed || !pass.reshapes {
            pass.apply(&mut program);
        }
    }
    program
}
