//! What a run of a program comes to, on the stepper or on the evaluator.

use luca2c::{Program, Settings, Status};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Exit(u8),
    /// The message, and the line that gives its place.
    Fault(String),
    /// It was given up, since it took too many steps or too much memory.
    Unfinished,
}

#[derive(Clone)]
pub struct Outcome {
    pub output: String,
    pub ending: Ending,
    /// LVM instructions on the stepper, and statements on the evaluator.
    pub steps: u64,
    /// On the evaluator, after a normal end: the numbers in all the global arrays and all the objects.
    pub data: Vec<u64>,
}

impl Outcome {
    pub fn on_stepper(program: &Program<'_>, input: &str, most_steps: u64) -> Self {
        let mut stepper = program.start(Settings::default());
        stepper.give_input(input.as_bytes());
        stepper.end_input();
        let ending = match stepper.run(most_steps) {
            Status::Done(status) => Ending::Exit(status),
            Status::Fault(fault) => {
                let text = fault.to_string();
                let place = text.lines().nth(1).unwrap().trim();
                // The evaluator knows no file, so `at prog.luc:3` becomes `at line 3`.
                let (procedure, _) = place.rsplit_once(" at ").unwrap();
                let line = place.rsplit([':', ' ']).next().unwrap();
                Ending::Fault(format!("{} {procedure} at line {line}", fault.message()))
            }
            _ => Ending::Unfinished,
        };
        Self {
            output: String::from_utf8_lossy(&stepper.take_output()).into_owned(),
            ending,
            steps: stepper.steps(),
            data: Vec::new(),
        }
    }

    /// Of two runs that were given up, one may have got further than the other.
    pub fn agrees_with(&self, expected: &Self) -> bool {
        match expected.ending {
            Ending::Unfinished if self.output.starts_with(&expected.output) => true,
            Ending::Unfinished => {
                self.ending == Ending::Unfinished && expected.output.starts_with(&self.output)
            }
            _ => self.ending == expected.ending && self.output == expected.output,
        }
    }
}
