//! What is said to end must make progress. Otherwise a C compiler may delete an endless loop, or make one of an
//! endless recursion.

use std::cmp::Ordering;

use luca2c::internals::ir::model::BlockId;
use luca2c::internals::lvm::types::ProcedureId;

use crate::evaluator::machine::{Machine, Step, Stop};
use crate::evaluator::memory::Value;

/// What one call has done so far.
#[derive(Default)]
pub struct Progress {
    /// The INTEGER arguments that it started with.
    arguments: Vec<Option<i64>>,
    /// In a recursion, the way that each formal has moved at every call so far. `Equal` stands for none.
    directions: Option<Vec<Ordering>>,
    /// For each loop, the fingerprint of memory and the count of effects when it last went round.
    rounds: Vec<(BlockId, (u64, u64))>,
}

impl Machine<'_> {
    /// In a recursion that `descent` has marked, some formal must move the same way at every call.
    pub fn progress_of_call(&self, callee: ProcedureId, arguments: &[Value<'_>]) -> Step<Progress> {
        let is_tested = self.stage.passes_run.last() == Some(&"descent");
        if !is_tested || !self.program.procedures[callee].recursion_ends {
            return Ok(Progress::default());
        }
        let as_integer = |argument: &Value<'_>| match *argument {
            Value::Integer(value) => Some(value),
            _ => None,
        };
        let mut progress = Progress {
            arguments: arguments.iter().map(as_integer).collect(),
            ..Progress::default()
        };
        let Some(outer) = self.frames.iter().rfind(|frame| frame.id == callee) else {
            return Ok(progress);
        };
        let pairs = progress.arguments.iter().zip(&outer.progress.arguments);
        let mut directions = Vec::from_iter(pairs.map(|(now, before)| now.cmp(before)));
        for (now, before) in directions
            .iter_mut()
            .zip(outer.progress.directions.iter().flatten())
        {
            if now != before {
                *now = Ordering::Equal;
            }
        }
        if directions.iter().all(|direction| direction.is_eq()) {
            return Err(Stop::Undefined(
                "in a recursion that is said to end, no formal keeps moving one way",
            ));
        }
        progress.directions = Some(directions);
        Ok(progress)
    }

    /// Once `endless` has run, a loop must not come back to the same state with no effect and no mark on the way.
    pub fn check_round_of_loop(&mut self, head: BlockId) -> Step {
        if !self.stage.passes_run.contains(&"endless") {
            return Ok(());
        }
        let state = (self.memory.fingerprint, self.effects);
        let rounds = &mut self.frame_mut().progress.rounds;
        if rounds.contains(&(head, state)) {
            return Err(Stop::Undefined(
                "a loop that has no mark goes round for ever",
            ));
        }
        rounds.retain(|&(other, _)| other != head);
        rounds.push((head, state));
        Ok(())
    }
}
