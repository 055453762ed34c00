//! One of the two programs, running on the input that they share.

use crate::inspect::subject::Subject;
use crate::inspect::timeline::SLICE;
use crate::stepper::{Code, Settings, State, Status, Stepper};

/// What a comparison needs of the world.
pub trait Host {
    /// The next piece of the input, which is empty at its end.
    fn more_input(&mut self) -> Vec<u8>;
    /// Says why the comparison is taking long.
    fn note(&mut self, remark: &str);
}

/// What is the same for every run.
pub struct Course<'h> {
    settings: Settings,
    pub max_steps: Option<u64>,
    pub host: &'h mut dyn Host,
    /// The pieces of the input so far.
    input: Vec<Vec<u8>>,
}

impl<'h> Course<'h> {
    pub fn new(settings: Settings, max_steps: Option<u64>, host: &'h mut dyn Host) -> Self {
        Self {
            settings,
            max_steps,
            host,
            input: Vec::new(),
        }
    }

    fn piece(&mut self, number: usize) -> &[u8] {
        if number == self.input.len() {
            self.input.push(self.host.more_input());
        }
        &self.input[number]
    }
}

pub struct Run<'p> {
    pub subject: Subject<'p>,
    pub stepper: Stepper<'p>,
    pub ending: Option<Status>,
    /// Whether it is `--max-steps` that has ended it, so that nobody knows what it would have done next.
    pub is_stopped: bool,
    pieces_given: usize,
}

impl<'p> Run<'p> {
    pub fn new(subject: Subject<'p>, course: &Course<'_>) -> Self {
        Self {
            subject,
            stepper: subject.start(course.settings.clone()),
            ending: None,
            is_stopped: false,
            pieces_given: 0,
        }
    }

    pub fn steps(&self) -> u64 {
        self.stepper.steps()
    }

    /// Whether it has come to an end of its own, be that a fault.
    pub fn has_finished(&self) -> bool {
        self.ending.is_some() && !self.is_stopped
    }

    /// Of the instruction that runs next, or that has ended the program.
    pub fn place(&self) -> String {
        let row = &self.stepper.code.rows[self.stepper.state.row];
        self.subject.where_is(row.step.origin)
    }

    /// Runs for a slice at most, and until an instruction leaves a state that `is_wanted`. Gives the output.
    pub fn advance(
        &mut self,
        budget: u64,
        course: &mut Course<'_>,
        mut is_wanted: impl FnMut(&Code<'p>, &State) -> bool,
    ) -> Vec<u8> {
        let limit = course.max_steps.unwrap_or(u64::MAX);
        let goal = limit.min(self.steps() + budget.min(SLICE));
        loop {
            self.is_stopped = self.steps() == limit;
            let status = match self.is_stopped {
                true => self.stepper.stop_at_limit(),
                false => self.stepper.run_until(goal - self.steps(), &mut is_wanted),
            };
            match status {
                Status::Paused => {}
                Status::WantsInput => {
                    self.stepper.feed(course.piece(self.pieces_given));
                    self.pieces_given += 1;
                    continue;
                }
                ending => self.ending = Some(ending),
            }
            return self.stepper.take_output();
        }
    }

    /// Runs on for so many instructions, unless it ends first.
    pub fn finish_within(&mut self, budget: u64, course: &mut Course<'_>) {
        let goal = self.steps() + budget;
        while self.steps() < goal && self.ending.is_none() {
            self.advance(goal - self.steps(), course, |_, _| false);
        }
    }
}
