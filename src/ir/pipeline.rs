//! The three phases, their passes in order, and the levels at which each runs.

use std::collections::{BTreeSet, VecDeque};

use super::analysis::Analyses;
use super::check::check;
use super::lift::lift;
use super::lower::{barriers, endless, roots, split};
use super::model::{Callee, Phase, Program};
use super::optimise::{
    arguments, clones, depth, descent, exact, exclusive, formals, globals, hoist, inline, narrow,
    normalise, prune, reachable, simplify, tail_calls, temporaries, zeroing,
};
use super::remarks::{Remark, Remarks};
use super::shape::{conditions, reuse, select, starts};
use crate::lvm::typed;
use crate::lvm::types::ProcedureId;
use crate::options::{Level, Options};

#[derive(Clone, Copy)]
enum When {
    Always,
    /// From `-O1` on.
    Optimising,
    /// The same, but not for a debugger, since it changes what one would show.
    Reshaping,
    /// The same, but only at `-O2`, since it trades short and plain C for speed.
    Copying,
    /// At any level, but not for a debugger.
    NotDebugging,
}

pub struct Pass {
    pub name: &'static str,
    run: fn(&mut Program, &mut Analyses),
    when: When,
}

const fn pass(name: &'static str, run: fn(&mut Program, &mut Analyses), when: When) -> Pass {
    Pass { name, run, when }
}

const OPTIMISE: &[Pass] = &[
    pass("simplify", simplify::run, When::Always),
    pass("reachable", reachable::run, When::Always),
    pass("globals", globals::run, When::Always),
    pass("temporaries", temporaries::run, When::Always),
    pass("normalise", normalise::run, When::Reshaping),
    // A block that it has made dead may have held the only NEW of a class.
    pass("reachable", reachable::run, When::Reshaping),
    pass("formals", formals::run, When::Reshaping),
    pass("inline", inline::run, When::Copying),
    pass("hoist", hoist::run, When::Copying),
    pass("prune", prune::run, When::Optimising),
    // What was pruned may have held the only call of a procedure, or the only NEW of a class.
    pass("reachable", reachable::run, When::Optimising),
    // And a value may have been saved only for a check.
    pass(
        "temporaries",
        temporaries::run_on_variables,
        When::Reshaping,
    ),
    pass("exact", exact::run, When::Optimising),
    pass("arguments", arguments::run, When::Reshaping),
    pass("descent", descent::run, When::Reshaping),
    pass("depth", depth::run, When::Reshaping),
    pass("tail-calls", tail_calls::run, When::Reshaping),
    pass("clones", clones::run, When::Copying),
    // The last three passes may each have left a formal that is not needed.
    pass("arguments", arguments::run, When::Reshaping),
    pass("zeroing", zeroing::run, When::Copying),
    pass("narrow", narrow::run, When::Copying),
    pass("exclusive", exclusive::run, When::Reshaping),
];

const LOWER: &[Pass] = &[
    pass("endless", endless::run, When::Always),
    pass("barriers", barriers::run, When::Always),
    pass("split", split::run, When::NotDebugging),
    pass("roots", roots::run, When::Always),
];

const SHAPE: &[Pass] = &[
    pass("starts", starts::run, When::Copying),
    pass("conditions", conditions::run, When::Optimising),
    pass("select", select::run, When::Copying),
    pass("reuse", reuse::run, When::Always),
];

const PHASES: [(Phase, &[Pass]); 3] = [
    (Phase::Optimise, OPTIMISE),
    (Phase::Lower, LOWER),
    (Phase::Shape, SHAPE),
];

impl Pass {
    fn is_wanted(&self, options: &Options) -> bool {
        let is_optimising = options.level != Level::O0;
        let is_debugging = options.debug_path.is_some();
        match self.when {
            When::Always => true,
            When::Optimising => is_optimising,
            When::Reshaping => is_optimising && !is_debugging,
            When::Copying => options.trades_size_for_speed(),
            When::NotDebugging => !is_debugging,
        }
    }
}

pub fn passes() -> impl Iterator<Item = &'static Pass> {
    PHASES.into_iter().flat_map(|(_, passes)| passes)
}

/// A program on its way through the passes.
pub struct Pipeline {
    pub program: Program,
    pub analyses: Analyses,
    /// Who called whom when the last pass ended.
    calls: BTreeSet<(ProcedureId, Callee)>,
    waiting: VecDeque<(Phase, &'static Pass)>,
}

impl Pipeline {
    pub fn start(verified: &typed::Program, options: &Options) -> Self {
        let (program, _) = lift(verified, options.level == Level::O0, options.thresholds);
        Self::of(program, options)
    }

    fn of(program: Program, options: &Options) -> Self {
        let mut waiting = VecDeque::new();
        for (phase, passes) in PHASES {
            let wanted = passes.iter().filter(|pass| pass.is_wanted(options));
            waiting.extend(wanted.map(|pass| (phase, pass)));
        }
        Self {
            calls: callees(&program),
            program,
            analyses: Analyses::default(),
            waiting,
        }
    }

    /// The name of the pass that comes next, unless all have run.
    pub fn next_pass(&self) -> Option<&'static str> {
        self.waiting.front().map(|(_, pass)| pass.name)
    }

    /// A build with debug assertions, as the tests use, checks the IR after every pass.
    pub fn run_next_pass(&mut self) {
        let Some((phase, pass)) = self.waiting.pop_front() else {
            return;
        };
        self.program.phase = phase;
        self.apply(pass.run);
        if cfg!(debug_assertions)
            && let Err(fault) = check(&self.program)
        {
            panic!("internal error: after the pass `{}`, {fault}", pass.name);
        }
    }

    /// Any pass may remove a call along with dead code. Some passes need to know exactly which recursions are left.
    fn apply(&mut self, pass: impl FnOnce(&mut Program, &mut Analyses)) {
        pass(&mut self.program, &mut self.analyses);
        let before = std::mem::replace(&mut self.calls, callees(&self.program));
        if self.calls != before {
            self.analyses.invalidate();
        }
    }

    /// Runs the passes that come before the one named `stop`, or all of them.
    pub fn run_up_to(mut self, stop: Option<&str>) -> Self {
        while self.next_pass().is_some_and(|next| Some(next) != stop) {
            self.run_next_pass();
        }
        self
    }
}

/// Who calls whom.
fn callees(program: &Program) -> BTreeSet<(ProcedureId, Callee)> {
    let mut edges = BTreeSet::new();
    for (id, procedure) in program.running() {
        edges.extend(procedure.calls().map(|call| (id, call.callee)));
    }
    edges
}

pub fn build(verified: &typed::Program, options: &Options) -> Program {
    Pipeline::start(verified, options).run_up_to(None).program
}

/// The same, with what has become of each check.
pub fn build_with_remarks(verified: &typed::Program, options: &Options) -> (Program, Vec<Remark>) {
    let (lifted, indexed) = lift(verified, options.level == Level::O0, options.thresholds);
    let mut remarks = Remarks::of_lifted(&lifted, &indexed);
    let mut pipeline = Pipeline::of(lifted, options).run_up_to(Some("prune"));
    if pipeline.waiting.pop_front().is_some() {
        pipeline.apply(|program, analyses| {
            prune::run_with_remarks(program, analyses, Some(&mut remarks))
        });
    }
    (pipeline.run_up_to(None).program, remarks.into_list())
}
