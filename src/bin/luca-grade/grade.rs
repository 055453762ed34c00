//! Runs one submission on every test.
//!
//! It gets one test at a time. A student's program may use a file of a fixed name, which two runs at once would share.

use std::path::Path;

use crate::arguments::Options;
use crate::judge::{self, Complaint, Verdict};
use crate::shared::Outcome;
use crate::submission::{NoRun, Submission};
use crate::test::Test;

/// Our sets start with their simplest programs. A submission that hangs on this many of those is not waited for again.
const PATIENCE: usize = 5;

pub struct Grade {
    /// One for each test, as far as they have been run.
    pub verdicts: Vec<Verdict>,
    pub cut_short: Option<CutShort>,
}

/// Why the remaining tests have not been run.
pub enum CutShort {
    CannotStart(String),
    AlwaysHangs,
}

impl CutShort {
    pub fn reason(&self) -> String {
        match self {
            Self::CannotStart(reason) => reason.clone(),
            Self::AlwaysHangs => {
                format!(
                    "it ran out of time on each of the first {PATIENCE} programs, so no more were run"
                )
            }
        }
    }
}

/// The score in one set.
pub struct Share<'t> {
    pub set: &'t str,
    pub score: usize,
    pub most: usize,
}

impl Grade {
    /// `observe` is shown each verdict as soon as there is one.
    pub fn of(
        folder: Option<&Path>,
        tests: &[Test],
        options: &Options,
        mut observe: impl FnMut(&Test, &Verdict) -> Outcome,
    ) -> Outcome<Self> {
        let submission = Submission {
            command: &options.command,
            folder,
            seconds: options.seconds,
        };
        let mut verdicts = Vec::new();
        let mut cut_short = None;
        for test in tests {
            if options.tests.is_none() && always_hangs(&verdicts) {
                cut_short = Some(CutShort::AlwaysHangs);
                break;
            }
            match judge::judge(&submission, test) {
                Ok(verdict) => {
                    observe(test, &verdict)?;
                    verdicts.push(verdict);
                }
                Err(NoRun::CannotStart(reason)) => {
                    cut_short = Some(CutShort::CannotStart(reason));
                    break;
                }
                Err(NoRun::Trouble(failure)) => return Err(failure),
            }
        }
        Ok(Self {
            verdicts,
            cut_short,
        })
    }

    pub fn could_be_run(&self) -> bool {
        !matches!(self.cut_short, Some(CutShort::CannotStart(_)))
    }

    pub fn score(&self) -> usize {
        self.verdicts.iter().flatten().count()
    }

    pub fn by_set<'t>(&self, tests: &'t [Test]) -> Vec<Share<'t>> {
        let mut verdicts = self.verdicts.iter();
        let shares = sets_of(tests).map(|(set, most)| Share {
            set,
            score: verdicts.by_ref().take(most).flatten().count(),
            most,
        });
        shares.collect()
    }

    pub fn first_failure<'t>(&self, tests: &'t [Test]) -> Option<(&'t Test, &Complaint)> {
        let mut pairs = tests.iter().zip(&self.verdicts);
        pairs.find_map(|(test, verdict)| Some((test, verdict.as_ref().err()?)))
    }
}

/// The name of each set, with the number of its tests.
pub fn sets_of(tests: &[Test]) -> impl Iterator<Item = (&str, usize)> {
    let sets = tests.chunk_by(|one, next| one.program.set == next.program.set);
    sets.map(|tests| (&*tests[0].program.set, tests.len()))
}

fn always_hangs(verdicts: &[Verdict]) -> bool {
    let is_hang = |verdict: &Verdict| matches!(verdict, Err(complaint) if complaint.is_out_of_time);
    verdicts.len() == PATIENCE && verdicts.iter().all(is_hang)
}
