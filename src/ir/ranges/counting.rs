//! Recognises a loop whose test at the top bounds a counter that moves one way, and tells what the loop leaves alone.

use std::ops::Range;

use crate::ir::{
    Block, Condition, Exit, Expr, Operation, Place, Procedure, Root, Selector, Statement, Test,
};
use crate::lvm::instruction::Operand;
use crate::lvm::typed::BlockId;
use crate::lvm::types::Types;
use crate::machine::{Arithmetic, Comparison};

/// A block of the loop, and a statement in it.
pub type Position = (usize, usize);

pub struct Body<'a> {
    pub blocks: &'a [Block],
    procedure: &'a Procedure,
    addressed: &'a [bool],
    types: &'a Types,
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
    /// Whether every round takes the step before any statement that comes after it.
    pub always_steps: bool,
}

impl<'a> CountingLoop<'a> {
    pub fn recognise(
        procedure: &'a Procedure,
        range: Range<BlockId>,
        addressed: &'a [bool],
        types: &'a Types,
    ) -> Option<Self> {
        let jumps_inside = |block: &Block| {
            block
                .exit
                .successors()
                .any(|target| target > range.start && target < range.end)
        };
        if procedure.blocks[..range.start]
            .iter()
            .chain(&procedure.blocks[range.end..])
            .any(jumps_inside)
        {
            return None;
        }
        let blocks = &procedure.blocks[range.clone()];
        let Exit::Branch(condition, [then, otherwise]) = &blocks[0].exit else {
            return None;
        };
        let (goes_on, first) = match (range.contains(then), range.contains(otherwise)) {
            (true, false) => (condition.clone(), then - range.start),
            (false, true) => (condition.clone().negated(), otherwise - range.start),
            _ => return None,
        };
        let tests = goes_on
            .conjuncts()
            .into_iter()
            .filter_map(|test| match test {
                Condition::Test(Test::Compare(Operand::Integer, comparison), sides)
                    if comparison.is_ordering() =>
                {
                    Some((*comparison, sides))
                }
                _ => None,
            });
        let mut both_ways = tests.flat_map(|(it, sides)| {
            [
                (&sides[0], it, &sides[1]),
                (&sides[1], it.mirrored(), &sides[0]),
            ]
        });
        both_ways.find_map(|(counter, comparison, limit)| {
            let body = Body {
                blocks,
                procedure,
                addressed,
                types,
            };
            let (step_at, step) = body
                .only_step(counter)
                .filter(|((block, _), _)| *block > 0 && body.is_invariant(limit))?;
            Some(Self {
                body,
                counter: counter.clone(),
                comparison,
                limit: limit.clone(),
                step,
                step_at,
                always_steps: step_at.0 == first,
            })
        })
    }
}

/// Whether a place can be read at any time without a check.
fn is_always_there(place: &Place) -> bool {
    !matches!(place.root, Root::Object(..))
        && place
            .path
            .iter()
            .all(|selector| matches!(selector, Selector::Field(..)))
}

impl Body<'_> {
    pub fn statements(&self) -> impl Iterator<Item = (Position, &Statement)> {
        self.blocks.iter().enumerate().flat_map(|(id, block)| {
            block
                .statements
                .iter()
                .enumerate()
                .map(move |(at, it)| ((id, at), it))
        })
    }

    /// Whether an expression has the same value all through the loop, and can be evaluated before it.
    pub fn is_invariant(&self, expr: &Expr) -> bool {
        !expr.may_divide_by_zero()
            && !expr.reads(|place| {
                !is_always_there(place)
                    || self.statements().any(|(_, it)| self.may_change(it, place))
            })
    }

    fn only_step(&self, counter: &Expr) -> Option<(Position, Expr)> {
        let place = counter.loaded().filter(|place| is_always_there(place))?;
        let changes: Vec<_> = self
            .statements()
            .filter(|(_, statement)| self.may_change(statement, place))
            .collect();
        let [
            (
                at,
                Statement {
                    target: Some(target),
                    operation: Operation::Assign,
                    operands,
                    ..
                },
            ),
        ] = changes[..]
        else {
            return None;
        };
        let step = match &operands[0] {
            Expr::Arithmetic(_, Arithmetic::Add, sides) if sides[0] == *counter => sides[1].clone(),
            Expr::Arithmetic(_, Arithmetic::Subtract, sides) if sides[0] == *counter => {
                Expr::integer(sides[1].as_integer()?.checked_neg()?)
            }
            _ => return None,
        };
        (target == place && self.is_invariant(&step)).then_some((at, step))
    }

    /// Whether only this procedure's own statements can reach a root.
    fn is_private(&self, root: &Root) -> bool {
        matches!(*root, Root::Local(local) if !self.addressed[local])
    }

    fn may_change(&self, statement: &Statement, read: &Place) -> bool {
        let is_call = matches!(statement.operation, Operation::Call(_));
        (is_call && !self.is_private(&read.root))
            || statement
                .target
                .as_ref()
                .is_some_and(|written| self.may_overlap(written, read))
    }

    fn may_overlap(&self, written: &Place, read: &Place) -> bool {
        let is_shared = |root: &Root| matches!(*root, Root::Target(holder) if !self.procedure.variables[holder].is_exclusive);
        let is_reachable = |root: &Root| {
            !self.is_private(root) && (is_shared(root) || !matches!(root, Root::Target(_)))
        };
        // A part of an array or record is never a whole variable.
        let is_whole_variable = |place: &Place| {
            place.path.is_empty() && matches!(place.root, Root::Local(_) | Root::Global(_))
        };
        let reaches = |from: &Place, to: &Place| {
            is_shared(&from.root)
                && is_reachable(&to.root)
                && (from.path.is_empty()
                    || !is_whole_variable(to)
                    || self.types.is_aggregate(to.ty))
        };
        let moves_root =
            matches!(read.root, Root::Target(holder) if written.as_local() == Some(holder));
        let can_hold = written.ty == read.ty || self.types.is_aggregate(written.ty);
        moves_root
            || (can_hold
                && (written.root == read.root || reaches(written, read) || reaches(read, written)))
    }
}
