//! `lucax --compare`: whether two programs do the same on one input, and if not, where they first part.
//!
//! The verdict rests on what they write and how they end. Only if those differ are they run again, store by store.

mod output;
mod run;
mod stores;

use super::subject::Subject;
use crate::stepper::{Settings, Status};
pub use run::Host;
use run::{Course, Run};

/// Once the outputs have parted, each program gets this many more instructions to end in.
const AFTER_PARTING: u64 = 10_000_000;
const UNDECIDED: &str =
    "The comparison is undecided: `--max-steps` was reached before any difference was seen.\n";

pub struct Comparison {
    pub are_alike: bool,
    pub report: String,
}

impl Comparison {
    /// Of a program, and of the reference that it should agree with.
    pub fn of(
        subjects: [Subject<'_>; 2],
        settings: Settings,
        max_steps: Option<u64>,
        host: &mut dyn Host,
    ) -> Self {
        let mut course = Course::new(settings, max_steps, host);
        let mut runs = subjects.map(|subject| Run::new(subject, &course));
        let parting = output::first_difference(&mut runs, &mut course);
        let is_undecided = parting.is_none() && runs.iter().any(|run| run.is_stopped);
        if parting.is_some() {
            for run in &mut runs {
                run.finish_within(AFTER_PARTING, &mut course);
            }
        }
        let endings = runs
            .each_ref()
            .map(|run| run.ending.as_ref().map(how_it_ends));
        let mut report = match &parting {
            None if is_undecided => UNDECIDED.to_owned(),
            None if endings[0] == endings[1] => {
                let [own, reference] = names(subjects);
                let ending = endings[0].clone().unwrap_or_default();
                let report = format!("{own} and {reference} write the same, and each {ending}\n");
                return Self {
                    are_alike: true,
                    report,
                };
            }
            None => "The output is the same.\n".to_owned(),
            Some(parting) => parting.describe(&runs, &mut course),
        };
        let how_they_end = side_by_side(subjects, runs.each_ref().map(describe_ending));
        if is_undecided {
            report += &how_they_end;
        } else if endings[0] != endings[1] {
            report += "\nThey end differently:\n";
            report += &how_they_end;
        }
        report += "\n";
        report += &stores::first_difference(&runs, &mut course);
        Self {
            are_alike: false,
            report,
        }
    }
}

/// Without the place of a fault, which depends on the compiler.
fn how_it_ends(ending: &Status) -> String {
    match ending {
        Status::Fault(fault) => format!("ends with ERROR: {}", fault.message()),
        Status::Done(status) => format!("ends with status {status}."),
        Status::Paused | Status::WantsInput => String::new(),
    }
}

fn describe_ending(run: &Run<'_>) -> String {
    match &run.ending {
        _ if run.is_stopped => format!(
            "is stopped after {} steps, at {}.",
            run.steps(),
            run.place()
        ),
        Some(fault @ Status::Fault(_)) => format!("{} ({})", how_it_ends(fault), run.place()),
        Some(ending) => how_it_ends(ending),
        None => format!("is still running after {} steps.", run.steps()),
    }
}

/// Without their folders, unless only those tell them apart.
fn names<'p>(subjects: [Subject<'p>; 2]) -> [&'p str; 2] {
    match subjects.map(|subject| subject.source.file_name()) {
        [own, reference] if own == reference => subjects.map(|subject| subject.source.name()),
        short => short,
    }
}

/// A line about each program.
fn side_by_side(subjects: [Subject<'_>; 2], texts: [String; 2]) -> String {
    let names = names(subjects);
    let width = names
        .iter()
        .map(|name| name.chars().count())
        .max()
        .unwrap_or(0);
    let lines = names
        .iter()
        .zip(texts)
        .map(|(name, text)| format!("  {name:<width$}  {text}\n"));
    lines.collect()
}
