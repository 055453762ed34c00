//! Induction variables, and the loops that they count. Every pass that cares about a counter asks here.
//!
//! This relies on the normal form of a loop: its test is at its head, and has the counter on the left.
//!
//! ```text
//! b0: i := 0                             the start
//! b1: if i <= n goto b2 else b4          the test, with the limit
//! b2: ...
//!     if i > MAX - 1 goto b4 else b3     the test for overflow, which Luca's FOR has
//! b3: i := i + 1                         the step
//!     goto b1
//! ```

use super::aliases::AliasesIn;
use crate::ir::expr::{Addition, Expr, Place};
use crate::ir::model::{Block, BlockId, BlockRange, Exit, Statement};
use crate::machine::{Comparison, WordSize};

/// With no more rounds than this, the C compiler can unroll a loop whole.
const FEW_ROUNDS: u64 = 16;

/// A statement like `i := i + k` or `i := i - k`.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub statement: &'a Statement,
    pub variable: &'a Place,
    pub sum: Addition<'a>,
}

impl<'a> Step<'a> {
    pub fn of(statement: &'a Statement) -> Option<Self> {
        let (variable, value) = statement.as_assignment()?;
        let sum = value.as_sum()?;
        let is_step = sum.left.loaded() == Some(variable) && variable.operands().next().is_none();
        is_step.then_some(Self {
            statement,
            variable,
            sum,
        })
    }

    /// Whether nothing else among some blocks can change the variable.
    pub fn is_alone_in(&self, range: BlockRange<'_>, aliases: AliasesIn<'_>) -> bool {
        let changes = |other: &&Statement| aliases.may_affect(other, self.sum.left);
        range.statements().filter(changes).count() == 1
    }
}

/// A loop that goes on while `counter comparison limit` holds, and that steps the counter as a round starts or ends.
///
/// Other statements may change the counter or the limit too. A pass that must rule that out asks `is_regular`.
#[derive(Clone, Copy)]
pub struct CountedLoop<'a> {
    pub range: BlockRange<'a>,
    pub comparison: Comparison,
    pub limit: &'a Expr,
    pub step: Step<'a>,
    /// The last statement before the loop that sets the counter, if that is in the block just before.
    pub start: Option<&'a Statement>,
}

impl<'a> CountedLoop<'a> {
    pub fn of(range: BlockRange<'a>) -> Option<Self> {
        let (counter, comparison, limit) = staying_test(range, range.head())?;
        let step = step_of(range, counter)?;
        let blocks = range.blocks();
        let before = blocks.previous(range.head()).map(|before| &blocks[before]);
        // A guard stands between a loop and its start.
        let leads_here =
            |before: &&Block| before.exit.successors().any(|next| next == range.head());
        let mut statements = before
            .filter(leads_here)
            .into_iter()
            .flat_map(|before| &before.statements);
        Some(Self {
            range,
            comparison,
            limit,
            step,
            start: statements.rfind(|statement| statement.target() == Some(step.variable)),
        })
    }

    pub fn counter(&self) -> &'a Place {
        self.step.variable
    }

    /// Whether only the step changes the counter, and nothing changes the limit.
    pub fn is_regular(&self, aliases: AliasesIn<'_>) -> bool {
        let mut statements = self.range.statements();
        self.step.is_alone_in(self.range, aliases)
            && !statements.any(|statement| aliases.may_affect(statement, self.limit))
    }

    /// Whether the test at the head is the only way out.
    pub fn has_one_exit(&self) -> bool {
        let mut targets = self
            .range
            .without_head()
            .iter()
            .flat_map(|block| block.exit.successors());
        targets.all(|target| self.range.contains(target))
    }

    /// About how many rounds there are, if the limit is a constant. A start that is not known is taken for 0.
    pub fn rounds(&self) -> Option<u64> {
        let start = self
            .start
            .and_then(|start| start.as_assignment()?.1.as_integer());
        let distance = self.limit.as_integer()?.checked_sub(start.unwrap_or(0))?;
        let steps = u64::try_from(distance.checked_div(self.step.sum.amount()?)?).ok()?;
        let is_inclusive = matches!(
            self.comparison,
            Comparison::LessOrEqual | Comparison::GreaterOrEqual
        );
        (start.is_some() || distance > 1).then_some(steps + u64::from(is_inclusive))
    }

    /// The block that leaves the loop just before a step that would overflow, if the limit is inclusive too.
    pub fn overflow_test(&self, word: WordSize) -> Option<BlockId> {
        let block = self.range.blocks().previous(self.range.last())?;
        let amount = self.step.sum.amount()?;
        let (within, end) = match amount.signum() {
            1 => (Comparison::LessOrEqual, word.max()),
            _ => (Comparison::GreaterOrEqual, word.min()),
        };
        let wanted = (
            self.step.sum.left,
            within,
            &Expr::integer(end.checked_sub(amount)?),
        );
        (self.comparison == within && staying_test(self.range, block) == Some(wanted))
            .then_some(block)
    }
}

/// Whether a loop has a few constant rounds.
pub fn is_short(range: BlockRange<'_>) -> bool {
    let rounds = CountedLoop::of(range).and_then(|counted| counted.rounds());
    rounds.is_some_and(|rounds| rounds <= FEW_ROUNDS)
}

/// The comparison of integers under which a block goes on in its loop, if it leaves the loop otherwise.
pub fn staying_test<'a>(
    range: BlockRange<'a>,
    block: BlockId,
) -> Option<(&'a Expr, Comparison, &'a Expr)> {
    let Exit::Branch {
        condition,
        then,
        otherwise,
    } = &range.blocks()[block].exit
    else {
        return None;
    };
    let (left, comparison, right) = condition.as_integers()?;
    match (range.contains(*then), range.contains(*otherwise)) {
        (true, false) => Some((left, comparison, right)),
        (false, true) => Some((left, comparison.opposite(), right)),
        _ => None,
    }
}

/// The step of a variable in the last block of a loop, or else in the first after its head.
pub fn step_of<'a>(range: BlockRange<'a>, variable: &Expr) -> Option<Step<'a>> {
    let blocks = range
        .iter()
        .next_back()
        .into_iter()
        .chain(range.iter().nth(1));
    let mut steps = blocks
        .flat_map(|block| block.statements.iter().rev())
        .filter_map(Step::of);
    steps.find(|step| step.sum.left == variable)
}
