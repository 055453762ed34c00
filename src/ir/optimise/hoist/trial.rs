//! Tries guessed tests on a region, and keeps those without which the range analysis would prove less.

use std::collections::HashSet;
use std::rc::Rc;

use super::guard::with_preconditions;
use super::guess::guess;
use super::region::Region;
use super::variables::Variables;
use crate::ir::analysis::budget::Budget;
use crate::ir::analysis::heat::rounds_around;
use crate::ir::analysis::ranges::{Facts, Flow};
use crate::ir::expr::Condition;
use crate::ir::model::{Position, Program};

/// A guard runs each time that its loop starts.
const MOST_TESTS: usize = 24;
/// The most tests that are tried in a guard, since each costs a run of the range analysis.
const MOST_GUESSES: usize = 64;
/// A copy must lose at least one in this many of its checks.
const LEAST_SHARE: u64 = 3;

type Checks = HashSet<Position>;

pub struct Trial<'a> {
    pub program: &'a Program,
    pub region: &'a Region,
    pub variables: Variables<'a>,
    /// What is known where the guard would stand.
    pub entry: Facts<'a>,
    /// How often the region is entered in one call.
    pub entries: u64,
    /// Once this is spent, the tests that have not been tried stay in the guard.
    pub budget: &'a Rc<Budget>,
}

impl Trial<'_> {
    /// A guard and its gain, if that is at least `least_gain`.
    pub fn best_guard(&self, least_gain: u64) -> Option<(Condition, u64)> {
        let rounds = rounds_around(&self.region.code.blocks);
        let runs = |check: &Position| rounds[check.block].saturating_mul(self.entries);
        let cost = |checks: &Checks| checks.iter().map(runs).fold(0, u64::saturating_add);
        let all = self
            .region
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

        let mut tests = guess(
            &self.variables,
            &self.entry,
            &unproven,
            self.program.word,
            self.budget,
        );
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

    /// Those of the checks that some run gets to, and that pass, if the tests have held.
    fn proven(&self, tests: &[Condition], checks: &Checks) -> Checks {
        let guard = with_preconditions(tests.iter(), &self.program.types);
        let mut start = self.entry.clone();
        for test in &guard {
            start.assume(test, true);
        }
        let code = &self.region.code;
        let mut proven = Checks::new();
        let flow = Flow::of_region(code, start, true, self.budget);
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
