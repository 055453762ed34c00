//! Finds the lines that bear on a check, so that its reason can send a reader to them.
//!
//! The range analysis does not keep where its facts came from. So this walks back from the check along every path, as
//! far as the last assignment, and notes the tests and checks of the same value that it passes. It proves nothing.

use std::collections::{BTreeMap, BTreeSet, HashSet, VecDeque};

use crate::ir::expr::{Check, Condition, Expr, Place};
use crate::ir::model::{BlockId, BlockMap, Blocks, Operation, Position, Statement, StatementKind};
use crate::ir::walk::Walk;

/// A walk gives up after so many statements and blocks, which keeps the work on a long procedure linear.
const MOST_STEPS: usize = 300;
/// A longer list would not help a reader.
const MOST_LINES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Input,
    Assignment,
    Test,
    Check,
}

/// The lines of each kind that bear on one check.
#[derive(Default)]
pub struct Evidence(BTreeMap<Kind, BTreeSet<u32>>);

impl Evidence {
    pub fn find(
        check: &Check,
        at: Position,
        blocks: &Blocks,
        predecessors: &BlockMap<Vec<BlockId>>,
    ) -> Self {
        let mut evidence = Self::default();
        for place in operands(checked_value(check)) {
            evidence.walk_back(place, check, at, blocks, predecessors);
        }
        evidence
    }

    fn walk_back(
        &mut self,
        place: &Place,
        check: &Check,
        start: Position,
        blocks: &Blocks,
        predecessors: &BlockMap<Vec<BlockId>>,
    ) {
        let mut pending = VecDeque::from([start]);
        let mut seen = HashSet::new();
        let mut steps = 0..MOST_STEPS;
        'paths: while let Some(Position { block, index }) = pending.pop_front() {
            for statement in blocks[block].statements[..index].iter().rev() {
                if steps.next().is_none() {
                    return;
                }
                if statement.target() == Some(place) {
                    self.add(kind_of_store(statement), statement.origin.line);
                    continue 'paths;
                }
                // In a loop, the walk comes round to the check that it started from.
                let is_like = |other: &Check| !std::ptr::eq(other, check) && other == check;
                if statement.as_check().is_some_and(is_like) {
                    self.add(Kind::Check, statement.origin.line);
                    continue 'paths;
                }
            }
            for &id in predecessors[block].iter().filter(|&&id| seen.insert(id)) {
                if steps.next().is_none() {
                    return;
                }
                if blocks[id].condition().is_some_and(|it| tests(it, place)) {
                    self.add(Kind::Test, blocks[id].exit_origin.line);
                }
                let index = blocks[id].statements.len();
                pending.push_back(Position { block: id, index });
            }
        }
    }

    fn add(&mut self, kind: Kind, line: u32) {
        let count: usize = self.0.values().map(BTreeSet::len).sum();
        if line > 0 && count < MOST_LINES {
            self.0.entry(kind).or_default().insert(line);
        }
    }

    /// As in "after the assignment on line 3 and the tests on lines 4 and 6". `None` if nothing was found.
    pub fn in_words(&self) -> Option<String> {
        // A FOR both sets and tests its counter, and its line is named only once.
        let mut nouns_by_lines = BTreeMap::<_, Vec<_>>::new();
        for (kind, lines) in &self.0 {
            let noun = match kind {
                Kind::Input => "READ",
                Kind::Assignment => "assignment",
                Kind::Test => "test",
                Kind::Check => "earlier check",
            };
            let nouns = nouns_by_lines.entry(lines).or_default();
            nouns.push(format!("the {noun}{}", plural(lines)));
        }
        let phrases = nouns_by_lines.into_iter().map(|(lines, nouns)| {
            let numbers = as_list(lines.iter().map(u32::to_string).collect());
            format!("{} on line{} {numbers}", as_list(nouns), plural(lines))
        });
        (!self.0.is_empty()).then(|| format!("after {}", as_list(phrases.collect())))
    }
}

fn plural(lines: &BTreeSet<u32>) -> &'static str {
    if lines.len() > 1 { "s" } else { "" }
}

/// As in "a, b and c".
fn as_list(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() {
        last
    } else {
        format!("{} and {last}", items.join(", "))
    }
}

fn kind_of_store(statement: &Statement) -> Kind {
    match statement.kind {
        StatementKind::Compute {
            operation: Operation::Read(_),
            ..
        } => Kind::Input,
        _ => Kind::Assignment,
    }
}

pub fn checked_value(check: &Check) -> &Expr {
    match check {
        Check::Range { value, .. }
        | Check::Element { index: value, .. }
        | Check::Divisor(value)
        | Check::NotNull {
            reference: value, ..
        }
        | Check::Class { object: value, .. }
        | Check::Depth(value) => value,
    }
}

/// The places whose values are worked with. Those of `a[i] + n` are `a[i]` and `n`, and not `i`.
fn operands(expr: &Expr) -> Vec<&Place> {
    match expr {
        Expr::Load(place) => vec![place],
        Expr::Binary { left, right, .. } => [operands(left), operands(right)].concat(),
        Expr::Negate { operand, .. } => operands(operand),
        _ => Vec::new(),
    }
}

/// A guard is the optimiser's own test, which a reader would not find in the source.
fn tests(condition: &Condition, place: &Place) -> bool {
    let is_operand = |expr| operands(expr).contains(&place);
    let mut is_tested = false;
    condition.visit_tests(|test| {
        is_tested |= match test {
            Condition::Compare { left, right, .. } => is_operand(left) || is_operand(right),
            Condition::Isa { object, .. } => is_operand(object),
            _ => false,
        }
    });
    is_tested && !condition.is_guard()
}
