//! How the integers of a region behave from round to round. Only guesses rest on this.

use super::region::Region;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::induction::Step;
use crate::ir::analysis::liveness::{Liveness, Locals};
use crate::ir::expr::{Addition, Expr, Mode, Place};
use crate::ir::model::{BlockId, Position, Procedure, Statement};
use crate::ir::walk::Walk;
use crate::lvm::types::TypeId;

pub struct Variables<'a> {
    pub code: &'a Procedure,
    pub head: BlockId,
    aliases: AliasesIn<'a>,
    own_variables: usize,
    /// The locals whose values the loop may use as it finds them.
    inputs: Locals,
}

impl<'a> Variables<'a> {
    pub fn new(region: &'a Region, aliases: AliasesIn<'a>) -> Self {
        let code = &region.code;
        let mut mentioned = Locals::new();
        code.visit_locals(|local| _ = mentioned.insert(local));
        let liveness = Liveness::new(code, aliases, mentioned);
        Self {
            code,
            head: region.head,
            aliases,
            own_variables: region.own_variables,
            inputs: liveness.at_start().clone(),
        }
    }

    /// Whether a guard may read all the variables that this does. A temporary may not have been set yet.
    pub fn is_input(&self, read: &impl Walk) -> bool {
        let is_input = |local| self.inputs.contains(&local) && local < self.own_variables;
        !read.any_place(|place, _| place.local_root().is_some_and(|local| !is_input(local)))
    }

    /// Whether an expression has the same value before the loop and all through it.
    pub fn is_invariant(&self, read: &impl Walk) -> bool {
        let mut statements = self.code.statements();
        self.is_input(read) && !statements.any(|statement| self.aliases.may_affect(statement, read))
    }

    /// Each value that is assigned to a place, with where.
    pub fn assignments(&self, place: &Place) -> impl Iterator<Item = (Position, &'a Expr)> {
        self.code
            .positioned()
            .filter_map(move |(position, statement)| {
                let (target, value) = statement.as_assignment()?;
                (target == place).then_some((position, value))
            })
    }

    /// The statements like `i := i + k` that there are for a place.
    pub fn steps(&self, place: &Place) -> impl Iterator<Item = (Position, Addition<'a>)> {
        let steps = self
            .code
            .positioned()
            .filter_map(|(at, statement)| Some((at, Step::of(statement)?)));
        steps
            .filter(move |(_, step)| step.variable == place)
            .map(|(at, step)| (at, step.sum))
    }

    /// Whether a variable comes into the loop with a value, and is changed only by steps. That is an induction variable.
    pub fn is_stepped(&self, variable: &Expr) -> bool {
        let Some(place) = variable.loaded() else {
            return false;
        };
        let changes = |statement: &&Statement| self.aliases.may_affect(statement, variable);
        let count = self.code.statements().filter(changes).count();
        count > 0 && count == self.steps(place).count() && self.is_input(variable)
    }

    /// The integers that these values are worked out from, and those that bound them: their backward slice.
    pub fn slice(&self, values: impl Iterator<Item = &'a Expr>) -> Vec<&'a Expr> {
        let mut comparisons = Vec::new();
        self.code.visit_tests(|test| {
            if let Some((left, _, right)) = test.as_integers() {
                comparisons.push([operands(left), operands(right)].concat());
            }
        });
        let mut found = Vec::new();
        let mut pending = Vec::from_iter(values.flat_map(operands));
        while let Some(operand) = pending.pop() {
            if found.contains(&operand) {
                continue;
            }
            found.push(operand);
            if let Some(place) = operand.loaded()
                && !self.is_invariant(operand)
            {
                pending.extend(
                    self.assignments(place)
                        .flat_map(|(_, value)| operands(value)),
                );
                pending.extend(
                    comparisons
                        .iter()
                        .filter(|sides| sides.contains(&operand))
                        .flatten(),
                );
            }
        }
        found.reverse();
        found
    }
}

/// The INTEGER places that some arithmetic reads, without those that only choose an element.
pub fn operands(expr: &Expr) -> Vec<&Expr> {
    match expr {
        Expr::Load(place) if place.ty == TypeId::INTEGER => vec![expr],
        Expr::Binary {
            mode, left, right, ..
        } if *mode != Mode::Real => [operands(left), operands(right)].concat(),
        Expr::Negate { operand, .. } | Expr::Float(operand) => operands(operand),
        _ => Vec::new(),
    }
}
