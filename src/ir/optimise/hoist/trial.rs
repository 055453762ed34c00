//! Tries guessed tests on a piece, and keeps those without which the range analysis would prove less.

use std::collections::HashSet;

use super::guard::with_preconditions;
use super::guess::guess;
use super::piece::Piece;
use super::variables::Variables;
use crate::ir::analysis::budget::Budget;
use crate::ir::analysis::loops::Loops;
use crate::ir::analysis::ranges::{Facts, Flow};
use crate::ir::expr::Condition;
use crate::ir::model::{BlockMap, Position, Program};

/// A guard runs each time that its loop starts.
const MOST_TESTS: usize = 24;
/// Each costs a trial.
const MOST_GUESSES: usize = 64;
/// How many rounds a loop is taken to have, and how many levels of loops are told apart.
const ROUNDS: usize = 8;
const DEEPEST: usize = 8;
/// A copy must lose at least one in this many of its checks.
const LEAST_SHARE: usize = 3;

type Checks = HashSet<Position>;

pub struct Trial<'a> {
    pub program: &'a Program,
    pub piece: &'a Piece,
    pub variables: Variables<'a>,
    /// What is known where the guard would stand.
    pub entry: Facts<'a>,
    /// How many loops are around the piece.
    pub depth: usize,
    /// Once this is spent, the tests that have not been tried stay in the guard.
    pub budget: &'a Budget,
}

impl Trial<'_> {
    /// A guard and its gain, if that is at least `least_gain`.
    pub fn best_guard(&self, least_gain: usize) -> Option<(Condition, usize)> {
        let levels = Loops::new(&self.piece.code.blocks).levels();
        let cost = |checks: &Checks| self.cost(checks, &levels);
        let all = self
            .piece
            .code
            .positioned()
            .filter(|(_, statement)| statement.as_check().is_some());
        let all: Checks = all.map(|(position, _)| position).collect();
        if all.is_empty() {
            return None;
        }
        let unproven = &all - &self.proven(&[], &all);
        let least_gain = least_gain.max(cost(&unproven).div_ceil(LEAST_SHARE)).max(1);
        if cost(&unproven) < least_gain {
            return None;
        }

        let mut tests = guess(&self.variables, &self.entry, &unproven, self.program.word);
        tests.truncate(MOST_GUESSES);
        self.drop_decided(&mut tests);
        let proven = self.proven(&tests, &unproven);
        if cost(&proven) < least_gain {
            return None;
        }
        self.drop_needless(&mut tests, &proven);
        let guard = with_preconditions(tests.iter(), &self.program.types);
        if guard.len() > MOST_TESTS {
            return None;
        }
        Some((guard.into_iter().reduce(Condition::and)?, cost(&proven)))
    }

    /// About how often some checks are made.
    fn cost(&self, checks: &Checks, levels: &BlockMap<usize>) -> usize {
        let rounds =
            |check: &Position| ROUNDS.pow((self.depth + levels[check.block]).min(DEEPEST) as u32);
        checks.iter().map(rounds).sum()
    }

    /// Those of the checks that some run gets to, and that pass, if the tests have held.
    fn proven(&self, tests: &[Condition], checks: &Checks) -> Checks {
        let guard = with_preconditions(tests.iter(), &self.program.types);
        let mut start = self.entry.clone();
        for test in &guard {
            start.assume(test, true);
        }
        let code = &self.piece.code;
        let mut proven = Checks::new();
        let flow = Flow::of_piece(code, start, true);
        self.budget.spend(flow.steps);
        flow.visit(code.blocks.ids(), |position, statement, facts| {
            if checks.contains(&position) && facts.proves(statement) {
                proven.insert(position);
            }
        });
        proven
    }

    /// Drops each test that is known to fail, or to hold, once those before it have held.
    fn drop_decided(&self, tests: &mut Vec<Condition>) {
        let all = std::mem::take(tests);
        let mut facts = self.entry.clone();
        for test in &all {
            if facts.decide(test).is_none() {
                facts.assume(test, true);
                tests.push(test.clone());
            }
        }
    }

    fn drop_needless(&self, tests: &mut Vec<Condition>, proven: &Checks) {
        let mut position = 0;
        while position < tests.len() && !self.budget.is_spent() {
            let test = tests.remove(position);
            if self.proven(tests, proven) != *proven {
                tests.insert(position, test);
                position += 1;
            }
        }
    }
}
