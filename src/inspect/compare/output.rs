//! The first difference in what two programs write. They take turns, so that little of it need be kept.

use super::run::{Course, Run};
use super::side_by_side;

/// How many bytes of a line are shown on each side of the difference.
const CONTEXT: usize = 40;
/// A program that goes on for this many instructions more than the other needed may never end.
const SUSPICIOUSLY_LONGER: u64 = 300_000_000;

pub struct Parting {
    /// How many bytes are the same.
    offset: u64,
    line: u64,
    /// The end of what is the same on that line.
    before: Vec<u8>,
    /// What each has written after that.
    after: [Vec<u8>; 2],
}

/// If there is none, both programs have ended, or one has been stopped by `--max-steps`.
pub fn first_difference(runs: &mut [Run<'_>; 2], course: &mut Course<'_>) -> Option<Parting> {
    let mut parting = Parting {
        offset: 0,
        line: 1,
        before: Vec::new(),
        after: Default::default(),
    };
    let mut has_warned = course.max_steps.is_some();
    loop {
        // Only one that has nothing waiting to be matched needs to run.
        let behind =
            (0..2).filter(|&side| parting.after[side].is_empty() && runs[side].ending.is_none());
        let Some(side) = behind.min_by_key(|&side| runs[side].steps()) else {
            // One that was stopped while it was behind might still have written what the other has.
            let may_catch_up =
                |side: usize| parting.after[side].is_empty() && runs[side].is_stopped;
            let is_rest = parting.after.iter().any(|rest| !rest.is_empty());
            return (is_rest && !may_catch_up(0) && !may_catch_up(1)).then_some(parting);
        };
        let other = 1 - side;
        parting.after[side] = runs[side].advance(u64::MAX, course, |_, _| false);
        parting.drop_what_agrees();
        if runs[side].steps() > runs[other].steps() + SUSPICIOUSLY_LONGER
            && !std::mem::replace(&mut has_warned, true)
        {
            let (name, steps) = (runs[side].subject.source.file_name(), runs[side].steps());
            course.host.note(&format!(
                "{name} is still running after {steps} steps, at {}; `--max-steps` would stop it",
                runs[side].place()
            ));
        }
    }
}

impl Parting {
    fn drop_what_agrees(&mut self) {
        let [own, reference] = &mut self.after;
        let length = own
            .iter()
            .zip(&*reference)
            .take_while(|(a, b)| a == b)
            .count();
        reference.drain(..length);
        for byte in own.drain(..length) {
            self.offset += 1;
            self.before.push(byte);
            if byte == b'\n' {
                self.line += 1;
                self.before.clear();
            }
        }
        self.before
            .drain(..self.before.len().saturating_sub(CONTEXT));
    }

    pub fn describe(&self, runs: &[Run<'_>; 2], course: &mut Course<'_>) -> String {
        let texts = [0, 1].map(|side| {
            let after = &self.after[side];
            let length = after
                .iter()
                .position(|&byte| byte == b'\n')
                .map_or(after.len(), |end| end + 1);
            let line = [&self.before[..], &after[..length.min(CONTEXT)]].concat();
            let line = format!("{:?}", String::from_utf8_lossy(&line));
            if after.is_empty() {
                return format!("{line}, and no more");
            }
            format!(
                "{line}, at {}",
                self.writer(Run::new(runs[side].subject, course), course)
            )
        });
        let subjects = runs.each_ref().map(|run| run.subject);
        format!(
            "The output first differs on its line {}:\n{}",
            self.line,
            side_by_side(subjects, texts)
        )
    }

    /// The place of the instruction that writes the first byte that differs.
    fn writer(&self, mut run: Run<'_>, course: &mut Course<'_>) -> String {
        while run.stepper.state.written <= self.offset && run.ending.is_none() {
            run.advance(u64::MAX, course, |_, state| state.written > self.offset);
        }
        let row = &run.stepper.code.rows[run.stepper.state.previous_row];
        run.subject.where_is(row.step.origin)
    }
}
