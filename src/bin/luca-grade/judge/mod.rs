//! Decides whether a submission passes one test. Only what the handouts settle may count against it.

mod compiler;
mod interpreter;
mod output;

pub use compiler::lvm;

use crate::submission::{Ending, NoRun, Ran, Submission};
use crate::test::{Task, Test};
use crate::text;

pub type Verdict = Result<(), Complaint>;

/// Why a test has failed. Whatever a submission has printed is made harmless before it goes in here.
pub struct Complaint {
    /// One line.
    pub reason: String,
    /// What came, under headings.
    pub evidence: String,
    pub is_out_of_time: bool,
}

impl Complaint {
    fn new(reason: impl Into<String>) -> Self {
        Self {
            reason: reason.into(),
            evidence: String::new(),
            is_out_of_time: false,
        }
    }

    fn of_ending(ending: &Ending) -> Self {
        Self {
            is_out_of_time: matches!(ending, Ending::OutOfTime(_)),
            ..Self::new(format!("it {ending}"))
        }
    }

    fn showing(mut self, heading: &str, bytes: &[u8]) -> Self {
        self.evidence += &match &*String::from_utf8_lossy(bytes) {
            "" => format!("{heading} nothing.\n"),
            printed => format!("{heading}:\n{}", text::excerpt(printed)),
        };
        self
    }

    fn showing_stderr(self, ran: &Ran) -> Self {
        match ran.stderr.is_empty() {
            true => self,
            false => self.showing("On stderr it said", &ran.stderr),
        }
    }
}

pub fn judge(submission: &Submission<'_>, test: &Test) -> Result<Verdict, NoRun> {
    let marks = &test.marks;
    match &test.task {
        Task::Interpret { lvm } => interpreter::interprets(submission, lvm, marks),
        Task::Collect { trials } => interpreter::collects(submission, trials, marks),
        Task::Compile { source } => compiler::compiles(submission, source, marks),
        Task::Refuse { source, mended } => compiler::refuses(submission, source, mended.as_deref()),
    }
}
