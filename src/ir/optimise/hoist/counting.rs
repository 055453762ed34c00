//! Recognises a loop whose test at the top bounds a counter that moves one way.

use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::loops::BlockRange;
use crate::ir::expr::{Condition, Expr, Place, Root, Selector};
use crate::ir::model::{Position, Procedure, Statement};
use crate::ir::walk::Walk;
use crate::lvm::types::TypeId;
use crate::machine::Comparison;

#[derive(Clone, Copy)]
pub struct Body<'a> {
    procedure: &'a Procedure,
    range: BlockRange,
    aliases: AliasesIn<'a>,
}

pub struct CountingLoop<'a> {
    pub body: Body<'a>,
    pub counter: Expr,
    /// The loop goes on while `counter comparison limit`.
    pub comparison: Comparison,
    pub limit: Expr,
    /// What the one statement that changes the counter adds to it.
    pub step: Expr,
    pub step_at: Position,
}

impl<'a> CountingLoop<'a> {
    /// One for each of the tests at the top that bounds a counter.
    pub fn recognise(body: Body<'a>) -> Vec<Self> {
        let Some(goes_on) = body.condition_to_go_on() else {
            return Vec::new();
        };
        let mut found = Vec::new();
        for test in goes_on.conjuncts() {
            if let Some((left, comparison, right)) = test.as_integers()
                && comparison.is_ordering()
            {
                found.extend(Self::with_test(body, left, comparison, right));
                found.extend(Self::with_test(body, right, comparison.mirrored(), left));
            }
        }
        found
    }

    fn with_test(
        body: Body<'a>,
        counter: &Expr,
        comparison: Comparison,
        limit: &Expr,
    ) -> Option<Self> {
        let (step_at, step) = body.only_step(counter)?;
        // A step in the header would run before the test that bounds it.
        if step_at.block == body.range.start || !body.is_invariant(limit) {
            return None;
        }
        Some(Self {
            body,
            counter: counter.clone(),
            comparison,
            limit: limit.clone(),
            step,
            step_at,
        })
    }
}

/// Whether an expression can be evaluated anywhere in its procedure, with no check before it.
fn needs_no_check(expr: &Expr) -> bool {
    let mut divides = false;
    expr.visit_exprs(|part| {
        divides |= matches!(part, Expr::Binary { op, right, .. } if op.divides() && right.as_integer().is_none_or(|divisor| divisor == 0));
    });
    let may_be_missing = expr.any_place(|place, _| {
        matches!(place.root, Root::Object { .. })
            || place
                .path
                .iter()
                .any(|selector| matches!(selector, Selector::Index { .. }))
    });
    !divides && !may_be_missing
}

impl<'a> Body<'a> {
    pub fn new(procedure: &'a Procedure, range: BlockRange, aliases: AliasesIn<'a>) -> Self {
        Self {
            procedure,
            range,
            aliases,
        }
    }

    pub fn is_moving_variable(self, expr: &Expr) -> bool {
        expr.loaded().is_some() && needs_no_check(expr) && !self.is_invariant(expr)
    }

    /// For an integer variable that one statement of the loop sets, what it is set to, if that is invariant.
    pub fn only_value(self, variable: &Expr) -> Option<&'a Expr> {
        let place = variable
            .loaded()
            .filter(|place| place.ty == TypeId::INTEGER)?;
        let (_, target, value) = self.only_assignment(variable)?;
        (target == place && self.is_invariant(value)).then_some(value)
    }

    /// The one statement of the loop that may change an expression, if that is an assignment.
    fn only_assignment(self, expr: &Expr) -> Option<(Position, &'a Place, &'a Expr)> {
        let [(position, statement)] = self.changes(expr).collect::<Vec<_>>()[..] else {
            return None;
        };
        let (target, value) = statement.as_assignment()?;
        Some((position, target, value))
    }

    /// Whether an expression has the same value all through the loop, and can be evaluated before it.
    pub fn is_invariant(self, expr: &Expr) -> bool {
        needs_no_check(expr) && self.changes(expr).next().is_none()
    }

    fn changes(self, expr: &Expr) -> impl Iterator<Item = (Position, &'a Statement)> {
        let statements = self.range.iter().flat_map(move |block| {
            let numbered = self.procedure.blocks[block].statements.iter().enumerate();
            numbered.map(move |(index, statement)| (Position { block, index }, statement))
        });
        statements.filter(move |(_, statement)| self.aliases.may_affect(statement, expr))
    }

    /// The test at the top, if that is the only way into the loop.
    pub fn condition_to_go_on(self) -> Option<Condition> {
        let range = self.range;
        let outside = self
            .procedure
            .blocks
            .iter_enumerated()
            .filter(|&(id, _)| !range.contains(id));
        let mut targets = outside.flat_map(|(_, block)| block.exit.successors());
        if targets.any(|target| target != range.start && range.contains(target)) {
            return None;
        }
        let (condition, then, otherwise) = self.procedure.blocks[range.start].exit.as_branch()?;
        match (range.contains(then), range.contains(otherwise)) {
            (true, false) => Some(condition.clone()),
            (false, true) => Some(condition.clone().negated()),
            _ => None,
        }
    }

    fn only_step(self, counter: &Expr) -> Option<(Position, Expr)> {
        let (position, target, value) = self.only_assignment(counter)?;
        let sum = value.as_sum()?;
        if counter.loaded() != Some(target) || sum.left != counter || !needs_no_check(counter) {
            return None;
        }
        let step = match sum.subtracts {
            false => sum.right.clone(),
            true => Expr::integer(sum.amount()?),
        };
        self.is_invariant(&step).then_some((position, step))
    }
}
