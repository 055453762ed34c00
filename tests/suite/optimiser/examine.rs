//! Takes one program through the passes, and evaluates what each leaves.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use luca2c::internals::ir::check::check;
use luca2c::internals::ir::pipeline::Pipeline;
use luca2c::internals::verified;

use crate::evaluator::{Analysed, Broken, Ending, Outcome, Stage, evaluate};
use crate::generator::Sample;

/// In LVM instructions. A run that takes more is given up, and only its start is evaluated.
pub const MOST_STEPS: u64 = 40_000;
const STATEMENTS_IF_ENDLESS: u64 = 1500;
/// A run that faults sooner than this has shown little.
const LONG_RUN: u64 = 300;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// The passes take the inputs in turn, and the analyses are tested at two stages.
    Usual,
    /// Every input and every analysis after every pass, which finds the first that is wrong.
    Thorough,
}

#[derive(Default)]
pub struct Report {
    pub changing_passes: BTreeSet<&'static str>,
    pub runs: usize,
    pub long_runs: usize,
    pub faults: usize,
}

pub struct Failure {
    /// The last that has run.
    pub pass: &'static str,
    pub statement: Option<String>,
    pub claim: String,
    /// On which it shows, by number.
    pub input: usize,
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "after `{}`, {}", self.pass, self.claim)?;
        match &self.statement {
            Some(statement) => write!(formatter, "\n  at {statement}"),
            None => Ok(()),
        }
    }
}

struct Examiner<'a> {
    sample: &'a Sample,
    expected: Vec<Outcome>,
    /// For each input, what the first run on the evaluator left in memory.
    data: Vec<OnceCell<Vec<u64>>>,
    pipeline: Pipeline,
    passes_run: Vec<&'static str>,
}

/// A program that is refused has nothing to show, which is how the shrinker's attempts mostly end.
pub fn examine(sample: &Sample, effort: Effort) -> Result<Report, Failure> {
    let examined = sample.compiled(|program| {
        let on_stepper = |input: &String| Outcome::on_stepper(program, input, MOST_STEPS);
        let examiner = Examiner {
            sample,
            expected: sample.inputs.iter().map(on_stepper).collect(),
            data: vec![OnceCell::new(); sample.inputs.len()],
            pipeline: Pipeline::start(verified(program), &sample.options),
            passes_run: vec!["lift"],
        };
        examiner.run(effort)
    });
    examined.unwrap_or_else(|errors| {
        Err(Failure {
            pass: "the generator",
            statement: None,
            claim: format!("the program is refused:\n{errors}"),
            input: 0,
        })
    })
}

impl Examiner<'_> {
    fn run(mut self, effort: Effort) -> Result<Report, Failure> {
        let mut report = self.report_on_runs();
        let is_thorough = effort == Effort::Thorough;
        let count = self.expected.len();
        self.evaluate(0..count, false)?;
        while let Some(pass) = self.pipeline.next_pass() {
            let before = self.pipeline.program.clone();
            self.passes_run.push(pass);
            let ran = catch_unwind(AssertUnwindSafe(|| self.pipeline.run_next_pass()));
            ran.map_err(|_| self.failure(None, "it panics".to_owned(), 0))?;

            let after = &self.pipeline.program;
            let has_changed =
                before.procedures != after.procedures || before.narrowed != after.narrowed;
            if has_changed {
                check(&self.pipeline.program).map_err(|fault| self.failure(None, fault, 0))?;
            }
            report.changing_passes.extend(has_changed.then_some(pass));
            let turn = (self.sample.text.len() + self.passes_run.len()) % count;
            let next = self.pipeline.next_pass();
            // The analyses rely on `reachable`. What they say to `prune` matters most.
            let can_analyse = self.passes_run.contains(&"reachable");
            let is_sampled = self.passes_run.len() == 3 + self.sample.text.len() % 20;
            if is_thorough || next == Some("prune") {
                self.evaluate(0..count, can_analyse)?;
            } else if next.is_none() {
                self.evaluate(0..count, false)?;
            } else if has_changed || is_sampled {
                self.evaluate(turn..turn + 1, can_analyse && is_sampled)?;
            }
        }
        Ok(report)
    }

    fn report_on_runs(&self) -> Report {
        let faults = self
            .expected
            .iter()
            .filter(|run| matches!(run.ending, Ending::Fault(_)));
        Report {
            runs: self.expected.len(),
            long_runs: self.expected.len()
                - faults.clone().filter(|run| run.steps < LONG_RUN).count(),
            faults: faults.count(),
            ..Report::default()
        }
    }

    fn evaluate(
        &self,
        inputs: std::ops::Range<usize>,
        tests_analyses: bool,
    ) -> Result<(), Failure> {
        let program = &self.pipeline.program;
        let stage = Stage {
            program,
            passes_run: &self.passes_run,
            analysed: None,
        };
        if !tests_analyses {
            return inputs
                .into_iter()
                .try_for_each(|input| self.compare(stage, input));
        }
        // What the passes share may be older than the program, and must still be true of it.
        let analysed = Analysed::new(self.pipeline.analyses.ranges(program));
        let stage = Stage {
            analysed: Some(&analysed),
            ..stage
        };
        inputs
            .into_iter()
            .try_for_each(|input| self.compare(stage, input))
    }

    fn compare<'a>(&'a self, stage: Stage<'a>, input: usize) -> Result<(), Failure> {
        let expected = &self.expected[input];
        let most_steps = match expected.ending {
            Ending::Unfinished => STATEMENTS_IF_ENDLESS,
            _ => 100 * expected.steps + 1000,
        };
        match evaluate(stage, &self.sample.inputs[input], most_steps) {
            Ok(outcome) if !outcome.agrees_with(expected) => {
                let [own, wanted] = [&outcome, expected].map(|it| (&it.output, &it.ending));
                Err(self.failure(
                    None,
                    format!("it gives {own:?}, but the stepper gives {wanted:?}"),
                    input,
                ))
            }
            Ok(outcome)
                if *self.data[input].get_or_init(|| outcome.data.clone()) != outcome.data
                    && expected.ending != Ending::Unfinished =>
            {
                Err(self.failure(None, "it leaves other values in memory".to_owned(), input))
            }
            Ok(_) => Ok(()),
            Err(Broken { statement, claim }) => Err(self.failure(Some(statement), claim, input)),
        }
    }

    fn failure(&self, statement: Option<String>, claim: String, input: usize) -> Failure {
        Failure {
            pass: self.passes_run.last().unwrap(),
            statement,
            claim,
            input,
        }
    }
}

/// The program, after comments that give its failure, its input, and what it must do.
pub fn as_test(sample: &Sample, failure: &Failure) -> String {
    let input = &sample.inputs[failure.input];
    let mut notes = format!(
        "{failure}\nIn {} bits, with {:?}\n",
        sample.bits, sample.options
    );
    notes.extend(input.lines().map(|line| format!("@in {line}\n")));
    if let Ok(expected) = sample.compiled(|program| Outcome::on_stepper(program, input, MOST_STEPS))
    {
        notes.extend(expected.output.lines().map(|line| format!("@out {line}\n")));
        if let Ending::Fault(fault) = expected.ending {
            notes += &format!(
                "@err ERROR: {}\n",
                fault.replacen(". in ", ".\n@err   in ", 1)
            );
        }
    }
    // They come last, so that the lines of the program keep their numbers.
    let comment = |line| match sample.file_name.rsplit('.').next() {
        Some("lvm") => format!("; {line}\n"),
        Some("luc") => format!("$ {line}\n"),
        Some("nqc") => format!("/* {line}\n*/\n"),
        _ => format!("(* {line}\n*)\n"),
    };
    sample.text.clone() + &String::from_iter(notes.lines().map(comment))
}
