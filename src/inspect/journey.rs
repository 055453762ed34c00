//! Running on, or back, until a command has got where it was going or something else stops it.

use super::data::View;
use super::debugger::Debugger;
use super::motion::{Direction, Journey, Motion};
use super::points::Point;
use super::timeline::SLICE;
use crate::stepper::Status;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Arrived,
    Breakpoint(u32),
    /// This point has a condition that cannot be worked out.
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
    pub(super) fn saying(reason: Reason, message: String) -> Self {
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
        self.stopped_by.clear();
        self.journey = Some(Journey {
            motion: if matches!(motion, Motion::Next | Motion::Onward) && !has_lines {
                Motion::Step
            } else {
                motion
            },
            direction,
            calls: frames.iter().map(|frame| frame.entered_at).collect(),
            start: (self.position(frame).line, own.entered_at),
            start_row: self.view().state.row_of(self.depth_of(frame)),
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
                .is_before_watched_store(&stepper.code, &stepper.state)
        {
            return self.make_watched_store().or_else(|| {
                let state = self.view().state;
                let last_visit = &mut Some(journey.start);
                self.stop_here(journey.has_arrived(&self.statements, state, last_visit))
            });
        }
        let (points, names, statements) = (&self.points, &self.names, &self.statements);
        let mut has_arrived = false;
        let status = self.timeline.advance(SLICE, |code, state| {
            let is_at_point = || {
                let view = View { code, state, names };
                points.is_before_watched_store(code, state)
                    || points.breakpoints(view).next().is_some()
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
        let has_arrived = self.search_back(journey)?;
        let View { code, state, .. } = self.view();
        if self.points.is_before_watched_store(code, state) {
            let before = self.timeline.now();
            let stop = self.make_watched_store();
            self.timeline.go_to(before);
            return stop.or_else(|| self.stop_here(has_arrived));
        }
        if let Some((point, watch)) = self.points.watched_birth(code, state) {
            let (title, name) = (point.title(), &watch.name);
            let message = format!("{title}: {name} is made here, so there is no earlier store.");
            return Some(Stop::saying(Reason::Watchpoint(point.number), message));
        }
        self.stop_here(has_arrived)
    }

    /// Goes back to the latest moment since the last checkpoint at which the journey may end, and says whether that is
    /// where it was going. If there is none, it goes to that checkpoint and gives `None`.
    fn search_back(&mut self, journey: &Journey) -> Option<bool> {
        let (points, names, statements) = (&self.points, &self.names, &self.statements);
        let present = self.timeline.now();
        let mut last_visit = None;
        let mut last_arrival = None;
        let mut last_candidate = None;
        let mut just_stored_in: Vec<&Point> = Vec::new();
        let start = self.timeline.look_back(|code, state| {
            let view = View { code, state, names };
            // Going backward, a watchpoint stops before its store, though its condition is tested after it.
            if just_stored_in.iter().any(|point| point.hit(view).is_some()) {
                last_candidate = Some(state.time - 1);
            }
            just_stored_in.clear();
            if state.time == present {
                return;
            }
            if journey.has_arrived(statements, state, &mut last_visit) {
                last_arrival = Some(state.time);
                last_candidate = last_arrival;
            }
            if points.may_apply(state) {
                let stores = points.watched_stores(code, state);
                just_stored_in.extend(stores.map(|(point, ..)| point));
                if points.watched_birth(code, state).is_some()
                    || points.breakpoints(view).next().is_some()
                {
                    last_candidate = Some(state.time);
                }
            }
        });
        self.timeline.go_to(last_candidate.unwrap_or(start));
        last_candidate.map(|time| last_arrival == Some(time))
    }

    /// Why the journey ends at this moment, if it does, watchpoints aside.
    fn stop_here(&mut self, has_arrived: bool) -> Option<Stop> {
        self.hit_breakpoint()
            .or(has_arrived.then(|| Stop::quiet(Reason::Arrived)))
    }
}

pub(super) fn halt_of(status: Status) -> Option<Stop> {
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
