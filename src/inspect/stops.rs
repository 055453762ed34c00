//! The instructions at which a step by lines can end: the first of each statement.
//!
//! A front end says which those are. In LVM that is shown as it is, each instruction is a statement. In LVM that came
//! with its source, they are told from the code.

use std::collections::HashSet;

use index_vec::{IndexVec, index_vec};

use super::subject::Subject;
use crate::lvm::instruction::{Op, When};
use crate::lvm::types::ProcedureId;
use crate::stepper::{Code, Row, RowId, Transfer};

#[derive(Clone, Copy)]
pub struct Statement {
    pub line: u32,
    /// It can be the first of its line to run.
    pub starts_line: bool,
    /// It can be the first to run after a jump back.
    pub starts_round: bool,
}

impl Statement {
    /// A loop within one line enters that line again at each round.
    pub fn enters_line(self) -> bool {
        self.starts_line || self.starts_round
    }
}

pub struct Statements(IndexVec<RowId, Option<Statement>>);

fn is_jump(subject: &Subject<'_>, row: &Row<'_>) -> bool {
    matches!(
        subject.body(row.procedure).op(row.number()),
        Some(Op::Branch(When::Always, _))
    )
}

/// A statement starts where no expression is under way. A jump is a part of the IF or the loop whose line it has,
/// unless it is all that its line does, as EXIT is.
fn starts_statement(
    subject: &Subject<'_>,
    code: &Code<'_>,
    id: RowId,
    lines_with_work: &HashSet<u32>,
) -> bool {
    let row = &code.rows[id];
    let line = row.step.origin.line;
    if line == 0 || (is_jump(subject, row) && lines_with_work.contains(&line)) {
        return false;
    }
    let block = &subject.program.procedures[row.procedure].blocks[row.block];
    let before = id
        .index()
        .checked_sub(1)
        .map(|before| &code.rows[RowId::new(before)]);
    match before.filter(|before| (before.procedure, before.block) == (row.procedure, row.block)) {
        Some(before) => subject
            .body(row.procedure)
            .op(before.number())
            .is_some_and(Op::ends_statement),
        None => block.entry_stack.is_empty(),
    }
}

#[cfg(feature = "playground")]
impl Subject<'_> {
    /// The lines at which a breakpoint can stop the program.
    pub fn lines_with_code(&self) -> std::collections::BTreeSet<u32> {
        let statements = Statements::new(self, &Code::new(self.program));
        statements.all().map(|(_, it)| it.line).collect()
    }
}

impl Statements {
    pub fn new(subject: &Subject<'_>, code: &Code<'_>) -> Self {
        let mut statements = Self(index_vec![None; code.rows.len()]);
        let working = code.rows.iter().filter(|row| !is_jump(subject, row));
        let lines_with_work = HashSet::from_iter(working.map(|row| row.step.origin.line));
        for (id, row) in code.rows.iter_enumerated() {
            let step = row.step;
            let known = subject
                .module
                .debug
                .statements
                .get(&subject.body(row.procedure).procedure);
            let line = match known {
                Some(lines) => lines.get(&step.instruction).copied(),
                None if subject.quoted.is_none() => Some(subject.line_of(step.origin)),
                None => starts_statement(subject, code, id, &lines_with_work)
                    .then_some(step.origin.line),
            };
            statements.0[id] = line.map(|line| Statement {
                line,
                starts_line: false,
                starts_round: false,
            });
        }
        for procedure in code.entries.indices() {
            if let Some(first) = statements.first_of(code, procedure) {
                statements.arrive(first, 0, false);
            }
        }
        for row in code.rows.indices() {
            statements.follow(code, row);
        }
        statements
    }

    /// Tells each statement that can come next after the one at `start` how it is reached.
    fn follow(&mut self, code: &Code<'_>, start: RowId) {
        let Some(Statement { line, .. }) = self.at(start) else {
            return;
        };
        let mut seen = HashSet::new();
        let mut pending = vec![(start, false)];
        while let Some((row, has_gone_back)) = pending.pop() {
            let successors = match code.rows[row].transfer {
                None => [Some(row + 1), None],
                Some(Transfer::Jump(target)) => [Some(target), None],
                Some(Transfer::Branch(_, target)) => [Some(row + 1), Some(target)],
                Some(Transfer::Return) => [None, None],
            };
            for next in successors.into_iter().flatten() {
                let has_gone_back = has_gone_back || next <= row;
                if self.at(next).is_some() {
                    self.arrive(next, line, has_gone_back);
                } else if seen.insert((next, has_gone_back)) {
                    pending.push((next, has_gone_back));
                }
            }
        }
    }

    fn arrive(&mut self, row: RowId, from_line: u32, has_gone_back: bool) {
        if let Some(statement) = &mut self.0[row] {
            statement.starts_line |= statement.line != from_line;
            statement.starts_round |= has_gone_back;
        }
    }

    #[inline]
    pub fn at(&self, row: RowId) -> Option<Statement> {
        self.0[row]
    }

    pub fn all(&self) -> impl Iterator<Item = (RowId, Statement)> {
        self.0
            .iter_enumerated()
            .filter_map(|(row, it)| Some((row, (*it)?)))
    }

    /// After any code that sets up its variables. `None` for a procedure that is not in the source.
    pub fn first_of(&self, code: &Code<'_>, procedure: ProcedureId) -> Option<RowId> {
        let rows = (code.entries[procedure].index()..code.rows.len()).map(RowId::new);
        rows.take_while(|&row| code.rows[row].procedure == procedure)
            .find(|&row| self.at(row).is_some())
    }
}
