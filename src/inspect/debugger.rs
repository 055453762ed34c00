//! The debugger as its front ends see it. `journey`, `hits`, `setting` and `looking` have the rest of its methods.
//! Frames count from the innermost, which is 0, and an `Err` is a line for the user.

use super::data::View;
use super::motion::Journey;
use super::names::Names;
use super::points::Points;
use super::stops::Statements;
use super::subject::Subject;
use super::timeline::Timeline;
use crate::stepper::{Settings, Status};

pub struct Debugger<'p> {
    pub subject: Subject<'p>,
    pub(super) timeline: Timeline<'p>,
    pub(super) names: Names,
    pub(super) statements: Statements,
    pub(super) points: Points,
    pub(super) journey: Option<Journey>,
    /// The numbers of the points that ended the last command.
    pub(super) stopped_by: Vec<u32>,
}

impl<'p> Debugger<'p> {
    pub fn new(subject: Subject<'p>, mut settings: Settings) -> Self {
        settings.is_for_debugger = true;
        let stepper = subject.start(settings);
        let mut debugger = Self {
            subject,
            names: Names::new(&subject),
            statements: Statements::new(&subject, &stepper.code),
            points: Points::new(&stepper.code),
            timeline: Timeline::new(stepper),
            journey: None,
            stopped_by: Vec::new(),
        };
        // What only starts the source's main program is passed over.
        let (timeline, statements) = (&mut debugger.timeline, &debugger.statements);
        while statements.at(timeline.stepper.state.row).is_none() && !timeline.stepper.has_ended() {
            timeline.advance(u64::MAX, |_, state| statements.at(state.row).is_some());
        }
        timeline.beginning = timeline.now();
        debugger
    }

    /// Goes back to the start. The input so far will be read again, and the output is not repeated.
    pub fn restart(&mut self) {
        self.stopped_by.clear();
        self.timeline.go_to(self.timeline.beginning);
    }

    pub fn give_input(&mut self, bytes: &[u8]) {
        self.timeline.stepper.give_input(bytes);
    }

    pub fn end_input(&mut self) {
        self.timeline.stepper.end_input();
    }

    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.timeline.output)
    }

    /// If the program has faulted, the whole message that a run outside the debugger would end with.
    pub fn fault_in_full(&mut self) -> Option<String> {
        match self.timeline.stepper.run(0) {
            Status::Fault(fault) => Some(fault.to_string()),
            _ => None,
        }
    }

    /// How many instructions have run, and how many bytes they have written.
    pub fn progress(&self) -> (u64, u64) {
        (self.timeline.now(), self.timeline.stepper.state.written)
    }

    pub(super) fn view(&self) -> View<'_> {
        View {
            code: &self.timeline.stepper.code,
            state: &self.timeline.stepper.state,
            names: &self.names,
        }
    }
}
