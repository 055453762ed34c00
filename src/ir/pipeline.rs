//! The passes in their order, and the levels at which each runs.

use super::check::check;
use super::lift::lift;
use super::model::Program;
use super::passes::{
    barriers, conditions, copies, descent, endless, exact, exclusive, generations, globals, hoist,
    pin, prune, reachable, results, roots, simplify, split, tail_calls, temporaries, truncations,
    truths,
};
use crate::lvm::typed;
use crate::options::{Level, Options};

#[derive(Clone, Copy)]
enum When {
    Always,
    /// From `-O1` on.
    Optimising,
    /// The same, but not for a debugger, since it changes what one would show.
    Reshaping,
    /// The same, but only at `-O2`, since it makes the C longer.
    Copying,
    /// At any level, but not for a debugger.
    NotDebugging,
}

pub struct Pass {
    pub name: &'static str,
    run: fn(&mut Program),
    when: When,
}

const fn pass(name: &'static str, run: fn(&mut Program), when: When) -> Pass {
    Pass { name, run, when }
}

const PASSES: &[Pass] = &[
    pass("simplify", simplify::run, When::Always),
    // Every analysis relies on this one, to see that each method call has somewhere to go.
    pass("reachable", reachable::run, When::Always),
    pass("globals", globals::run, When::Always),
    pass("temporaries", temporaries::run, When::Always),
    pass("truncations", truncations::run, When::Optimising),
    pass("results", results::run, When::Reshaping),
    pass("copies", copies::run, When::Reshaping),
    pass("hoist", hoist::run, When::Copying),
    pass("prune", prune::run, When::Optimising),
    // What was pruned may have held the only call of a procedure, or the only NEW of a class.
    pass("reachable", reachable::run, When::Optimising),
    // And a value may have been saved only for a check.
    pass("temporaries", temporaries::run, When::Optimising),
    pass("truths", truths::run, When::Optimising),
    pass("exact", exact::run, When::Optimising),
    pass("descent", descent::run, When::Reshaping),
    pass("tail-calls", tail_calls::run, When::Reshaping),
    pass("endless", endless::run, When::Always),
    pass("exclusive", exclusive::run, When::Reshaping),
    pass("barriers", barriers::run, When::Always),
    pass("generations", generations::run, When::Reshaping),
    pass("split", split::run, When::NotDebugging),
    pass("pin", pin::run, When::Always),
    pass("roots", roots::run, When::Always),
    pass("conditions", conditions::run, When::Optimising),
];

impl Pass {
    fn is_wanted(&self, options: &Options) -> bool {
        let is_optimising = options.level != Level::O0;
        let is_debugging = options.debug_path.is_some();
        match self.when {
            When::Always => true,
            When::Optimising => is_optimising,
            When::Reshaping => is_optimising && !is_debugging,
            When::Copying => options.level == Level::O2 && !is_debugging,
            When::NotDebugging => !is_debugging,
        }
    }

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

pub fn passes() -> impl Iterator<Item = &'static Pass> {
    PASSES.iter()
}

pub fn build(verified: &typed::Program, options: &Options) -> Program {
    run(verified, options, passes())
}

/// The program as a pass first gets it.
pub fn build_up_to(verified: &typed::Program, options: &Options, stop: &str) -> Program {
    run(
        verified,
        options,
        passes().take_while(|pass| pass.name != stop),
    )
}

fn run(
    verified: &typed::Program,
    options: &Options,
    passes: impl Iterator<Item = &'static Pass>,
) -> Program {
    let mut program = lift(verified);
    for procedure in &mut program.procedures {
        procedure.is_literal = options.level == Level::O0;
    }
    for pass in passes.filter(|pass| pass.is_wanted(options)) {
        pass.apply(&mut program);
    }
    program
}
