//! Where a command is going, and how it knows that it is there.

use super::stops::Statements;
use crate::stepper::{RowId, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Continue,
    /// To another line, over calls.
    Next,
    /// To another line, into calls.
    Step,
    /// To a later line of this call, or to a line of its caller. That takes a loop to its end.
    Onward,
    /// To this line in this call, or else out of the call.
    ToLine(u32),
    /// Out of the call.
    Finish,
    Instruction,
    /// To just after an instruction that collects garbage.
    Collection,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// A line, as one call runs it: the line's number, and when that call began.
pub type Visit = (u32, u64);

pub(super) struct Journey {
    pub motion: Motion,
    pub direction: Direction,
    /// When each call began, from the main program to the frame that the journey starts in.
    pub calls: Vec<u64>,
    pub start: Visit,
    pub start_row: RowId,
}

impl Journey {
    /// `last_visit` is that of the last statement that was looked at, if there has been one. It is brought up to date.
    pub fn has_arrived(
        &self,
        statements: &Statements,
        state: &State,
        last_visit: &mut Option<Visit>,
    ) -> bool {
        match (self.motion, statements.at(state.row)) {
            (Motion::Continue, _) => false,
            (Motion::Instruction, _) => true,
            (Motion::Collection, _) => state
                .last_collection
                .is_some_and(|time| time + 1 == state.time),
            (Motion::Finish | Motion::ToLine(_), _) if self.has_returned(state) => true,
            (Motion::Finish, _) | (_, None) => false,
            (Motion::Next | Motion::Onward | Motion::ToLine(_), _)
                if !self.is_on_the_way(state) =>
            {
                false
            }
            (Motion::Onward, Some(statement)) => {
                // The step of a FOR has the line of its heading, but its code comes after the body.
                let is_later = statement.line > self.start.0 && state.row > self.start_row;
                is_later || self.has_returned(state)
            }
            (Motion::ToLine(line), Some(statement)) => {
                statement.line == line && statement.enters_line()
            }
            (_, Some(statement)) => {
                let visit = (statement.line, state.frame().entered_at);
                last_visit
                    .replace(visit)
                    .map_or(statement.starts_line, |last| last != visit)
            }
        }
    }

    fn has_returned(&self, state: &State) -> bool {
        state.frames.len() < self.calls.len() && self.is_on_the_way(state)
    }

    /// Whether the running call is the one that the journey starts in, or one of its callers.
    fn is_on_the_way(&self, state: &State) -> bool {
        self.calls.get(state.frames.len() - 1) == Some(&state.frame().entered_at)
    }
}
