//! Running on, or back, until a command has got where it was going or something else stops it.

use super::data::{Location, View};
use super::debugger::Debugger;
use super::motion::{Direction, Journey, Motion};
use super::show::IN_BRIEF;
use super::timeline::SLICE;
use crate::stepper::Status;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Arrived,
    Breakpoint(u32),
    /// This breakpoint has a condition that cannot be worked out.
    BadCondition(u32),
    Watchpoint(u32),
    /// There is no going further back.
    Beginning,
    /// The journey goes on once there is more input.
    WantsInput,
    Fault,
    /// With the exit status.
    End(u8),
}

pub struct Stop {
    pub reason: Reason,
    /// What to tell the user, if more than where the program is.
    pub message: Option<String>,
}

impl Stop {
    fn saying(reason: Reason, message: String) -> Self {
        Self {
            reason,
            message: Some(message),
        }
    }

    fn quiet(reason: Reason) -> Self {
        Self {
            reason,
            message: None,
        }
    }
}

impl Debugger<'_> {
    /// Begins a command, which [`Self::proceed`] carries out. `frame` counts from the innermost.
    pub fn set_out(&mut self, motion: Motion, direction: Direction, frame: usize) {
        let frames = &self.timeline.stepper.state.frames[..=self.depth_of(frame)];
        let own = frames[frames.len() - 1];
        // What only starts the source's main program has no line to stop at.
        let has_lines = self
            .statements
            .first_of(self.view().code, own.procedure)
            .is_some();
        self.journey = Some(Journey {
            motion: if motion == Motion::Next && !has_lines {
                Motion::Step
            } else {
                motion
            },
            direction,
            calls: frames.iter().map(|frame| frame.entered_at).collect(),
            start: (self.position(frame).line, own.entered_at),
        });
    }

    /// Does a part of the command, short enough for a user not to notice. To pause, just do not call it again.
    pub fn proceed(&mut self) -> Option<Stop> {
        let Some(journey) = self.journey.take() else {
            return Some(Stop::quiet(Reason::Arrived));
        };
        let stop = match journey.direction {
            Direction::Forward => self.go_forward(&journey),
            Direction::Backward => self.go_backward(&journey),
        };
        self.journey = Some(journey);
        stop
    }

    fn go_forward(&mut self, journey: &Journey) -> Option<Stop> {
        let stepper = &self.timeline.stepper;
        if !stepper.has_ended()
            && self
                .points
                .watched_store(&stepper.code, &stepper.state)
                .is_some()
        {
            return self.make_watched_store();
        }
        let (points, names, statements) = (&self.points, &self.names, &self.statements);
        let mut has_arrived = false;
        let status = self.timeline.advance(SLICE, |code, state| {
            let is_at_point = || {
                points.watched_store(code, state).is_some()
                    || points.breakpoint(View { code, state, names }).is_some()
            };
            has_arrived = journey.has_arrived(statements, state, &mut Some(journey.start));
            has_arrived || (points.may_apply(state) && is_at_point())
        });
        halt_of(status).or_else(|| self.stop_here(has_arrived))
    }

    fn go_backward(&mut self, journey: &Journey) -> Option<Stop> {
        if self.timeline.now() <= self.timeline.beginning {
            self.restart();
            let message = "This is the start of the run.".to_owned();
            return Some(Stop::saying(Reason::Beginning, message));
        }
        let (points, names, statements) = (&self.points, &self.names, &self.statements);
        let mut last_visit = None;
        let is_found = self.timeline.search_back(|code, state| {
            let is_at_point = || {
                points.watched_store(code, state).is_some()
                    || points.watched_birth(code, state).is_some()
                    || points.breakpoint(View { code, state, names }).is_some()
            };
            journey.has_arrived(statements, state, &mut last_visit)
                || (points.may_apply(state) && is_at_point())
        });
        if !is_found {
            return None;
        }
        let View { code, state, .. } = self.view();
        if self.points.watched_store(code, state).is_some() {
            let before = self.timeline.now();
            let stop = self.make_watched_store();
            self.timeline.go_to(before);
            return stop;
        }
        if let Some((number, watch)) = self.points.watched_birth(code, state) {
            let name = &watch.name;
            let message =
                format!("Watchpoint {number}: {name} is made here, so there is no earlier store.");
            return Some(Stop::saying(Reason::Watchpoint(number), message));
        }
        self.stop_here(true)
    }

    /// Why the journey ends at this moment, if it does, watchpoints aside.
    fn stop_here(&self, has_arrived: bool) -> Option<Stop> {
        self.breakpoint_here()
            .or(has_arrived.then(|| Stop::quiet(Reason::Arrived)))
    }

    pub fn breakpoint_here(&self) -> Option<Stop> {
        Some(match self.points.breakpoint(self.view())? {
            (number, None) => {
                Stop::saying(Reason::Breakpoint(number), format!("Breakpoint {number}"))
            }
            (number, Some(trouble)) => {
                let message = format!("Breakpoint {number} cannot test its condition: {trouble}");
                Stop::saying(Reason::BadCondition(number), message)
            }
        })
    }

    /// Runs the next instruction, which stores into a watched place, and says what that has changed.
    fn make_watched_store(&mut self) -> Option<Stop> {
        let view = self.view();
        let (number, watch, store) = self.points.watched_store(view.code, view.state)?;
        // Of an array or a record, only the part that is stored in is shown.
        let is_part = view.code.sizes[store.ty] < view.size_of(watch.location);
        let (name, location) = match watch.location {
            Location::Array(_) | Location::Plain(_) if is_part => {
                (view.name_of(store, None), view.location_at(store))
            }
            whole => (watch.name.clone(), whole),
        };
        let old = view.show(&view.read(location), IN_BRIEF);
        let origin = view.code.rows[view.state.row].step.origin;

        if let Some(halt) = halt_of(self.timeline.advance(1, |_, _| false)) {
            return Some(halt);
        }
        let view = self.view();
        let new = view.show(&view.read(location), IN_BRIEF);
        let place = self.subject.where_is(origin);
        let message = format!("Watchpoint {number}: {place} stores {name} = {new} (it was {old})");
        Some(Stop::saying(Reason::Watchpoint(number), message))
    }
}

fn halt_of(status: Status) -> Option<Stop> {
    Some(match status {
        Status::Paused => return None,
        Status::WantsInput => Stop::quiet(Reason::WantsInput),
        Status::Fault(fault) => Stop::saying(Reason::Fault, fault.without_places()),
        Status::Done(status) => Stop::saying(
            Reason::End(status),
            format!("The program has ended with status {status}."),
        ),
    })
}
