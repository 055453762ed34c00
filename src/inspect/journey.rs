//! Running on, or back, until a command has got where it was going or something else stops it.

use super::data::{Location, View};
use super::debugger::Debugger;
use super::show::IN_BRIEF;
use super::stops::Statements;
use super::timeline::SLICE;
use crate::stepper::{State, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Continue,
    /// To another line, over calls.
    Next,
    /// To another line, into calls.
    Step,
    /// Out of the call.
    Finish,
    Instruction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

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

pub(super) struct Journey {
    motion: Motion,
    direction: Direction,
    /// When each call began, from the main program to the frame that the journey starts in.
    calls: Vec<u64>,
    line: u32,
}

impl Journey {
    fn has_arrived(&self, statements: &Statements, state: &State) -> bool {
        let start = self.calls.last().copied().unwrap_or(0);
        let entered_at = state.frame().entered_at;
        match (self.motion, statements.at(state.row)) {
            (Motion::Continue, _) => false,
            (Motion::Instruction, _) => true,
            (Motion::Finish, _) => {
                state.frames.len() < self.calls.len() && self.is_on_the_way(state)
            }
            (_, None) => false,
            (Motion::Next, _) if !self.is_on_the_way(state) => false,
            (_, Some(statement)) => match self.direction {
                Direction::Forward => entered_at != start || statement.line != self.line,
                Direction::Backward => statement.starts_line,
            },
        }
    }

    /// Whether the running call is the one that the journey starts in, or one of its callers.
    fn is_on_the_way(&self, state: &State) -> bool {
        self.calls.get(state.frames.len() - 1) == Some(&state.frame().entered_at)
    }
}

impl Debugger<'_> {
    /// Begins a command, which [`Self::proceed`] carries out. `frame` counts from the innermost.
    pub fn set_out(&mut self, motion: Motion, direction: Direction, frame: usize) {
        let frames = &self.timeline.stepper.state.frames[..=self.depth_of(frame)];
        self.journey = Some(Journey {
            motion,
            direction,
            calls: frames.iter().map(|frame| frame.entered_at).collect(),
            line: self.position(frame).line,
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
        let is_open_ended = journey.motion == Motion::Continue;
        let status = self.timeline.advance(SLICE, |code, state| {
            let is_at_point = || {
                points.watched_store(code, state).is_some()
                    || points.breakpoint(View { code, state, names }).is_some()
            };
            (points.may_apply(state) && is_at_point())
                || (!is_open_ended && journey.has_arrived(statements, state))
        });
        halt_of(status).or_else(|| self.stop_here(journey))
    }

    fn go_backward(&mut self, journey: &Journey) -> Option<Stop> {
        if self.timeline.now() <= self.timeline.beginning {
            self.restart();
            let message = "This is the start of the run.".to_owned();
            return Some(Stop::saying(Reason::Beginning, message));
        }
        let (points, names, statements) = (&self.points, &self.names, &self.statements);
        let is_found = self.timeline.search_back(|code, state| {
            let is_at_point = || {
                points.watched_store(code, state).is_some()
                    || points.watched_birth(code, state).is_some()
                    || points.breakpoint(View { code, state, names }).is_some()
            };
            (points.may_apply(state) && is_at_point()) || journey.has_arrived(statements, state)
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
            let message = format!(
                "Watchpoint {number}: {name} is made here, and had its value from the start."
            );
            return Some(Stop::saying(Reason::Watchpoint(number), message));
        }
        self.stop_here(journey)
    }

    /// Why the journey ends at this moment, if it does, watchpoints aside.
    fn stop_here(&self, journey: &Journey) -> Option<Stop> {
        let has_arrived = journey.has_arrived(&self.statements, self.view().state);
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
        let origin = view.code.rows[view.state.row].last_step().origin;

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
