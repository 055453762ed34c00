//! `lucax --profile`: which procedures and which lines run the most LVM instructions.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::subject::Subject;
use crate::lvm::Origin;
use crate::lvm::tally::Tally;
use crate::stepper::{Code, RowId, Status, Stepper};
use crate::wording::count;

const MOST_PROCEDURES: usize = 20;
const MOST_LINES: usize = 10;

/// Counts on the stepper. The C interpreter has a faster way, and must get the same counts.
pub struct Profiler<'p> {
    subject: Subject<'p>,
    tally: Tally,
}

impl<'p> Profiler<'p> {
    pub fn new(subject: Subject<'p>) -> Self {
        let mut tally = Tally::zero(subject.program);
        tally.calls[subject.program.main] = 1;
        Self { subject, tally }
    }

    /// Like [`Stepper::run`]. It must not be called again once the program has ended.
    pub fn run(&mut self, stepper: &mut Stepper<'_>, budget: u64) -> Status {
        let status = stepper.run_until(budget, |code, state| {
            self.count(code, state.previous_row);
            if state.frame().entered_at == state.time {
                self.tally.calls[state.frame().procedure] += 1;
            }
            false
        });
        if stepper.has_ended() {
            self.count_unfinished(stepper);
        }
        status
    }

    /// The instruction in which a run ends counts as run, as a trace shows it.
    pub fn count_unfinished(&mut self, stepper: &Stepper<'_>) {
        self.count(&stepper.code, stepper.state.row);
    }

    fn count(&mut self, code: &Code<'_>, row: RowId) {
        let row = &code.rows[row];
        self.tally.instructions[row.procedure][row.step.instruction] += 1;
    }

    pub fn report(&self) -> String {
        self.subject.profile(&self.tally)
    }
}

impl Subject<'_> {
    pub(crate) fn profile(&self, tally: &Tally) -> String {
        let total: u64 = tally.instructions.iter().flatten().sum();
        let share = |runs: u64| {
            format!(
                "{runs:>14} {:>5.1}%",
                100.0 * runs as f64 / total.max(1) as f64
            )
        };
        let mut text = format!("Profile: {total} LVM instructions\n");

        text += "\n  instructions  share       calls  procedure\n";
        let own_runs = tally.instructions.iter().map(|it| it.iter().sum::<u64>());
        let mut procedures: Vec<_> = tally.calls.indices().zip(own_runs).collect();
        procedures.retain(|&(id, _)| tally.calls[id] > 0);
        procedures.sort_by_key(|&(_, runs)| Reverse(runs));
        for &(id, runs) in procedures.iter().take(MOST_PROCEDURES) {
            text += &format!(
                "{} {:>11}  {}\n",
                share(runs),
                tally.calls[id],
                self.name_of(id)
            );
        }
        if let left_out @ 1.. = procedures.len().saturating_sub(MOST_PROCEDURES) {
            text += &format!("  ... and {} more\n", count(left_out, "procedure"));
        }

        text += "\n  instructions  share  line\n";
        // For each Pos, how many instructions it has run, and the first of them.
        let mut lines = BTreeMap::new();
        for (id, instructions) in tally.instructions.iter_enumerated() {
            for (number, &runs) in (1..).zip(instructions).filter(|&(_, &runs)| runs > 0) {
                let origin = self.body(id).origin(number);
                lines.entry(origin.line).or_insert((0, origin)).0 += runs;
            }
        }
        let mut lines = Vec::from_iter(lines.into_values());
        lines.sort_by_key(|&(runs, _)| Reverse(runs));
        for &(runs, first) in lines.iter().take(MOST_LINES) {
            text += &format!("{}  {}\n", share(runs), self.busy_line(first));
        }
        text
    }

    /// A source line with its text. Without the source, its Pos and where that starts in the LVM.
    fn busy_line(&self, origin: Origin) -> String {
        let (file, line) = (self.file_name(), self.line_of(origin));
        if self.quoted.is_none() {
            return format!("Pos {}, from {file}:{line}", origin.line);
        }
        let width = self.line_count().to_string().len();
        format!(
            "{file}:{line:<width$}  {}",
            self.text_of_line(line).trim_start()
        )
    }
}
