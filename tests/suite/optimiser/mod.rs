//! The optimiser against the stepper, on generated programs and with no C compiler.
//!
//! `LUCA_TEST_PROGRAMS` sets how many are tried, `LUCA_TEST_SEED` the first seed, and `LUCA_TEST_FAMILY` their family.

mod checker;
mod examine;
mod huge;
mod layouts;
mod ranges;
mod shrink;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Mutex;

use luca2c::internals::ir::pipeline::passes;
use luca2c::internals::{Thresholds, with_thresholds};

use crate::generator::{Sample, family_for};
use crate::support::case::all_cases;
use crate::support::{in_parallel, number_from_environment};
use examine::{Effort, Failure, Report, examine};
use shrink::shrink;

/// Enough to see what is wrong. Each takes a while to shrink.
const MOST_FAILURES: usize = 3;
/// A pass that changes fewer programs than one in this many is hardly tested.
const RAREST_PASS: usize = 100;

#[derive(Default)]
struct Totals {
    programs: usize,
    /// For each pass, the programs that it has changed.
    changed: BTreeMap<&'static str, usize>,
    runs: usize,
    /// The runs that end well, or get far before they fault.
    long_runs: usize,
    faults: usize,
    failures: Vec<String>,
}

impl Totals {
    fn add(&mut self, report: Report) {
        self.programs += 1;
        self.runs += report.runs;
        self.long_runs += report.long_runs;
        self.faults += report.faults;
        for pass in report.changing_passes {
            *self.changed.entry(pass).or_default() += 1;
        }
    }
}

/// Shrinks a failure and saves it, in the form that tests/programs takes.
fn describe(seed: u64, sample: &Sample, failure: Failure) -> String {
    let (small, failure) = shrink(sample, failure);
    let name = format!("seed_{seed}_{}", small.file_name);
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, examine::as_test(&small, &failure)).unwrap();
    format!(
        "seed {seed}: {failure}\n  the program is kept as {}",
        path.display()
    )
}

#[test]
fn every_claim_holds_in_generated_programs() {
    let first = number_from_environment("LUCA_TEST_SEED", 0);
    let count = number_from_environment("LUCA_TEST_PROGRAMS", 400);
    let totals = Mutex::new(Totals::default());
    let seeds = (first..first + count)
        .take_while(|_| totals.lock().unwrap().failures.len() < MOST_FAILURES);
    in_parallel(seeds, |seed| {
        let sample = family_for(seed).varied_sample(seed);
        match examine(&sample, Effort::Usual) {
            Ok(report) => totals.lock().unwrap().add(report),
            Err(failure) => {
                let description = describe(seed, &sample, failure);
                totals.lock().unwrap().failures.push(description);
            }
        }
    });
    let Totals {
        programs,
        changed,
        runs,
        long_runs,
        faults,
        failures,
    } = totals.into_inner().unwrap();
    eprintln!(
        "{programs} programs and {runs} runs, of which {long_runs} were long and {faults} faulted"
    );
    eprintln!("the programs that each pass changed: {changed:?}");
    assert!(failures.is_empty(), "{}", failures.join("\n"));

    if std::env::var("LUCA_TEST_FAMILY").is_err() {
        for pass in passes() {
            let times = changed.get(pass.name).copied().unwrap_or(0);
            assert!(
                times * RAREST_PASS >= programs,
                "`{}` hardly fires",
                pass.name
            );
        }
        assert!(long_runs > runs * 2 / 3 && faults > runs / 20);
    }
}

#[test]
fn every_claim_holds_in_the_programs_of_the_other_tests() {
    let cases = all_cases()
        .into_iter()
        .filter(|case| !case.is_long() && case.input.is_ascii());
    in_parallel(cases, |case| {
        let mut sample = Sample::plain(&case.name, case.text, case.input);
        for (gives_up_early, effort) in [(false, Effort::Thorough), (true, Effort::Usual)] {
            let thresholds = Thresholds {
                gives_up_early,
                ..Thresholds::default()
            };
            sample.options = with_thresholds(sample.options, thresholds);
            if let Err(failure) = examine(&sample, effort) {
                panic!("{}: {failure}", case.name);
            }
        }
    });
}
