//! The C has the same loops, whichever way a compiler has laid out the LVM.

use std::fs;

use luca2c::Runtime;

use super::examine::MOST_STEPS;
use crate::evaluator::{Ending, Outcome};
use crate::generator::{FAMILIES, Sample};
use crate::support::layouts::{Chooser, Layout};
use crate::support::{file_name, files_in, in_parallel, project};

const SIGNS: [&str; 7] = [
    "for (",
    "for (;;)",
    "while (",
    "    goto ",
    "(NEEDS_NO_CHECKS(",
    "static FOR_AVX2",
    " UNROLLED ",
];

/// Each alone, and then all that go well together. To write out a part of a round makes another loop, so that is left out.
fn layouts() -> Vec<Vec<Layout>> {
    let each = Layout::ALL
        .into_iter()
        .filter(|&layout| layout != Layout::JumpsIntoLoops);
    let together = each
        .clone()
        .filter(|&layout| ![Layout::FlagsInVariables, Layout::TestAtBottom].contains(&layout));
    each.map(|layout| vec![layout])
        .chain([together.collect()])
        .collect()
}

fn in_layout(sample: &Sample, layouts: Vec<Layout>) -> Sample {
    Sample {
        rewriting: Some((layouts, Chooser { seed: 0, one_in: 1 })),
        ..sample.clone()
    }
}

/// The program's own C, without its comments.
fn c_of(sample: &Sample) -> String {
    let mut options = sample.options.clone();
    options.runtime = Runtime::Separate;
    let c = sample
        .compiled(|program| program.to_c_with(&options))
        .unwrap();
    let code = c
        .lines()
        .filter(|line| !line.trim_start().starts_with(['/', '*']));
    Vec::from_iter(code)
        .join("\n")
        .replace(") goto ", ")    goto ")
}

fn signs_in(c: &str) -> [usize; SIGNS.len()] {
    SIGNS.map(|sign| c.matches(sign).count())
}

#[test]
fn the_benchmark_has_the_same_loops_in_every_layout() {
    let mut paths = files_in(&project("benches/programs"));
    paths.retain(|path| path.extension().unwrap() == "luc");
    in_parallel(paths, |path| {
        let sample = Sample::plain(
            file_name(&path),
            fs::read_to_string(&path).unwrap(),
            String::new(),
        );
        let expected = c_of(&sample);
        for layouts in layouts() {
            let found = c_of(&in_layout(&sample, layouts.clone()));
            if signs_in(&found) != signs_in(&expected) {
                pretty_assertions::assert_eq!(
                    found,
                    expected,
                    "{} in {layouts:?}",
                    sample.file_name
                );
            }
        }
    });
}

/// The other tests rely on this.
#[test]
fn a_rewritten_program_does_what_the_original_does() {
    in_parallel(0..40, |seed| {
        let sample = FAMILIES[seed % 4].sample(seed as u64, 64);
        let run = |sample: &Sample, steps| {
            sample
                .compiled(|program| Outcome::on_stepper(program, &sample.inputs[0], steps))
                .unwrap()
        };
        let expected = run(&sample, MOST_STEPS);
        if expected.ending == Ending::Exit(0) {
            let found = run(&in_layout(&sample, Layout::ALL.into()), 20 * MOST_STEPS);
            assert!(found.agrees_with(&expected), "seed {seed}");
        }
    });
}
