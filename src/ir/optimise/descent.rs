//! Marks the procedures whose recursion must end. Their calls may become jumps, here or in the C compiler, with no
//! risk of hiding an endless recursion.
//!
//! It ends if the procedure calls only itself, and each call moves one formal toward a fixed bound that it has not
//! passed. That the formal does not wrap is not enough: `Walk(lo + 1, hi + 1)` would take 2^63 calls to end.
//!
//! ```text
//! procedure Fib(n: INTEGER) ends
//!     if n < 2 goto b1 else b2
//! b2: call Fib(n - 1)
//! ```

use std::cell::LazyCell;

use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::ranges::Flow;
use crate::ir::expr::{Condition, Expr, Mode};
use crate::ir::model::{Call, Callee, Procedure, Program};
use crate::ir::walk::Walk;
use crate::lvm::typed::LocalId;
use crate::lvm::types::{ProcedureId, Types};

/// The most bounds that are tried in one procedure, since each is compared with every statement.
const MOST_BOUNDS: usize = 16;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let mut ending = Vec::new();
    for (id, procedure) in program.running() {
        let Some(recursion) = Recursion::of(procedure, id, aliases.within(id)) else {
            continue;
        };
        let flow = LazyCell::new(|| analyses.ranges(program).within(id));
        let is_kept = |bound| {
            flow.as_ref()
                .is_some_and(|flow| recursion.keeps_to(bound, flow))
        };
        if recursion.bounds(&program.types).iter().any(is_kept) {
            ending.push(id);
        }
    }
    for id in ending {
        program.procedures[id].recursion_ends = true;
    }
}

/// A procedure that recurses only by calling itself.
pub struct Recursion<'a> {
    id: ProcedureId,
    procedure: &'a Procedure,
    aliases: AliasesIn<'a>,
    pub calls: Vec<&'a Call>,
}

/// A formal that every call moves, and what the procedure compares it with.
struct Bound<'a> {
    formal: &'a Expr,
    limit: &'a Expr,
    is_below: bool,
}

impl<'a> Recursion<'a> {
    pub fn of(procedure: &'a Procedure, id: ProcedureId, aliases: AliasesIn<'a>) -> Option<Self> {
        let mut calls: Vec<_> = procedure.calls().collect();
        calls.retain(|call| aliases.calls().may_recurse(id, call.callee));
        let is_direct = calls
            .iter()
            .all(|call| call.callee == Callee::Procedure(id));
        (is_direct && !calls.is_empty()).then_some(Self {
            id,
            procedure,
            aliases,
            calls,
        })
    }

    /// Whether an expression keeps its value all through one call.
    pub fn is_invariant(&self, expr: &Expr) -> bool {
        let mut statements = self.procedure.statements();
        !statements.any(|statement| self.aliases.may_affect(statement, expr))
    }

    fn bounds(&self, types: &Types) -> Vec<Bound<'a>> {
        let mut bounds = Vec::new();
        self.procedure.visit_tests(|test| {
            if let Condition::Compare { left, right, .. } = test {
                bounds.extend([(left, right), (right, left)]);
            }
        });
        bounds.truncate(MOST_BOUNDS);
        let as_bound = |(formal, limit)| {
            let is_below = self.always_falls(formal)?;
            // Two formals that close in on each other meet sooner than if one stood still.
            let comes_closer = self.always_falls(limit) == Some(!is_below);
            let holds = comes_closer || self.is_fixed(limit, types);
            holds.then_some(Bound {
                formal,
                limit,
                is_below,
            })
        };
        bounds.into_iter().filter_map(as_bound).collect()
    }

    /// For a formal that every call moves the same way without wrapping, whether that way is down.
    fn always_falls(&self, expr: &Expr) -> Option<bool> {
        let formal = expr
            .as_local()
            .filter(|&local| self.procedure.is_formal(local))?;
        let sign = step(formal, self.calls[0])?.0.signum();
        let is_alike = |(amount, mode): (i64, Mode)| amount.signum() == sign && mode == Mode::Exact;
        let is_steady = self
            .calls
            .iter()
            .all(|call| step(formal, call).is_some_and(is_alike));
        (sign != 0 && is_steady && self.is_invariant(expr)).then_some(sign < 0)
    }

    /// Whether an expression has one value in all the calls of a recursion.
    fn is_fixed(&self, expr: &Expr, types: &Types) -> bool {
        let is_replaced = |local: LocalId| {
            let own = self.procedure.value_of(local, types);
            let mut calls = self.calls.iter();
            self.procedure.is_formal(local)
                && calls.any(|call| call.arguments[local.index()] != own)
        };
        self.is_invariant(expr)
            && !expr.any_place(|place, _| place.local_root().is_some_and(is_replaced))
    }

    /// Whether the range analysis shows that no call is made once the formal has passed its bound.
    fn keeps_to(&self, bound: &Bound<'a>, flow: &Flow<'a>) -> bool {
        let mut is_kept = true;
        flow.visit(self.procedure.blocks.ids(), |_, statement, facts| {
            let callee = statement.as_call().map(|call| call.callee);
            if callee == Some(Callee::Procedure(self.id)) && facts.is_possible() {
                let distance = facts.distance(bound.formal, bound.limit);
                is_kept &= if bound.is_below {
                    distance.low >= 0
                } else {
                    distance.high <= 0
                };
            }
        });
        is_kept
    }
}

/// What a call adds to a formal as it passes that on, if it is a constant, and how.
pub fn step(formal: LocalId, call: &Call) -> Option<(i64, Mode)> {
    let sum = call.arguments[formal.index()].as_sum()?;
    (sum.left.as_local() == Some(formal)).then_some((sum.amount()?, sum.mode))
}
