//! Makes a failing program small, by delta debugging: it leaves out ever shorter runs while the same pass still fails.

use std::ops::Range;

use luca2c::internals::lvm::print::Printer;
use luca2c::internals::module;

use super::examine::{Effort, Failure, examine};
use crate::generator::Sample;
use crate::support::layouts::Assembly;

struct Shrinker {
    sample: Sample,
    failure: Failure,
}

/// The smaller program has one input, and needs no rewriting.
pub fn shrink(sample: &Sample, failure: Failure) -> (Sample, Failure) {
    let mut failure = examine(sample, Effort::Thorough).err().unwrap_or(failure);
    let sample = Sample {
        inputs: vec![sample.inputs[std::mem::take(&mut failure.input)].clone()],
        ..sample.clone()
    };
    let mut shrinker = Shrinker { sample, failure };
    if shrinker.failure.pass != "the generator" {
        shrinker.shrink();
    }
    (shrinker.sample, shrinker.failure)
}

impl Shrinker {
    fn shrink(&mut self) {
        self.try_instead(Sample {
            rewriting: None,
            ..self.sample.clone()
        });
        if !self.sample.file_name.ends_with(".lvm") {
            while self.blank_lines() {}
        }
        self.sample = self.sample.as_rewritten();
        if self.sample.file_name.ends_with(".lvm") {
            while self.drop_instructions() {}
        }
        let lines = self.sample.text.lines().filter(|line| !line.is_empty());
        self.try_instead(
            self.sample
                .with_text(lines.flat_map(|line| [line, "\n"]).collect()),
        );

        let input = self.sample.inputs[0].clone();
        let mut starts =
            (0..).map(|count| String::from_iter(input.split_inclusive('\n').take(count)));
        _ = starts.by_ref().take(40).any(|start| {
            self.try_instead(Sample {
                inputs: vec![start],
                ..self.sample.clone()
            })
        });
    }

    /// Tells whether the other program fails too, and so has been taken.
    fn try_instead(&mut self, other: Sample) -> bool {
        match examine(&other, Effort::Thorough) {
            Err(failure) if failure.pass == self.failure.pass => {
                *self = Self {
                    sample: other,
                    failure,
                };
                true
            }
            _ => false,
        }
    }

    /// The other lines keep their numbers, and so are rewritten as before. Tells whether any could go.
    fn blank_lines(&mut self) -> bool {
        let size = self.sample.text.len();
        for run in runs(self.sample.text.lines().count()) {
            // To blank only the two ends takes a statement out of the IF or the loop around it.
            for only_ends in [false, true] {
                let mut lines = Vec::from_iter(self.sample.text.lines());
                let ends = [run.start, run.end - 1];
                if ends.iter().all(|&end| !lines[end].is_empty()) {
                    run.clone()
                        .filter(|line| !only_ends || ends.contains(line))
                        .for_each(|line| lines[line] = "");
                    self.try_instead(self.sample.with_text(lines.join("\n") + "\n"));
                }
            }
        }
        self.sample.text.len() < size
    }

    /// Tells whether any could go.
    fn drop_instructions(&mut self) -> bool {
        let size = self.sample.text.len();
        let parse = |sample: &Sample| sample.compiled(|program| module(program).clone()).unwrap();
        let mut current = parse(&self.sample);
        for body in 0..current.bodies.len() {
            for run in runs(current.bodies[body].code.len()) {
                if run.end > current.bodies[body].code.len() {
                    continue;
                }
                let mut smaller = current.clone();
                smaller.bodies[body].code =
                    Assembly::of(&current.bodies[body]).without(run).assemble();
                if self.try_instead(self.sample.with_text(Printer::new(&smaller).module())) {
                    current = smaller;
                }
            }
        }
        self.sample.text.len() < size
    }
}

/// The runs to try among so many things, the longest first. Of the long ones, only some are tried.
fn runs(count: usize) -> impl Iterator<Item = Range<usize>> {
    let lengths = [count, count / 2, count / 4, count / 8]
        .into_iter()
        .filter(|&length| length > 12);
    lengths
        .chain((1..=12.min(count)).rev())
        .flat_map(move |length| {
            let stride = if length > 12 { length / 4 } else { 1 };
            (0..=count - length)
                .rev()
                .step_by(stride)
                .map(move |start| start..start + length)
        })
}
