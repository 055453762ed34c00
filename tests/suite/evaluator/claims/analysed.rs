//! What the analyses claim at each point of a program. A block is asked about only when a run first gets there.

use std::cell::OnceCell;

use index_vec::IndexVec;
use luca2c::internals::ir::analysis::aliases::Aliases;
use luca2c::internals::ir::analysis::ranges::{Facts, Flow, Interval, Ranges, Sum};
use luca2c::internals::ir::expr::{Expr, Place};
use luca2c::internals::ir::model::{BlockId, BlockMap, Position, Program, Start, Statement};
use luca2c::internals::ir::walk::Walk;
use luca2c::internals::lvm::types::{ProcedureId, TypeId};

/// The claims about one statement, or about the exit of a block.
#[derive(Clone, Default)]
pub struct Claims<'a> {
    pub facts: Vec<(Sum<'a>, Interval)>,
    /// What the facts imply for each integer that is worked out there.
    pub bounds: Vec<(&'a Expr, Interval)>,
    /// The places of the procedure that the statement neither changes nor moves.
    pub unchanged: Vec<&'a Place>,
}

struct Within<'a> {
    flow: Option<Flow<'a>>,
    places: Vec<&'a Place>,
    /// Each list ends where no run gets any further.
    blocks: BlockMap<OnceCell<Vec<Claims<'a>>>>,
}

pub struct Analysed<'a> {
    program: &'a Program,
    aliases: &'a Aliases,
    procedures: IndexVec<ProcedureId, Within<'a>>,
}

/// Hides how long an `Analysed` borrows its program, so that a run may borrow it for less.
pub trait Analysis {
    /// `None` if the claim is that no run gets there.
    fn at(&self, id: ProcedureId, at: Position) -> Option<&Claims<'_>>;
}

impl Analysis for Analysed<'_> {
    fn at(&self, id: ProcedureId, at: Position) -> Option<&Claims<'_>> {
        let claims =
            self.procedures[id].blocks[at.block].get_or_init(|| self.in_block(id, at.block));
        claims.get(at.index)
    }
}

impl<'a> Analysed<'a> {
    pub fn new(ranges: Ranges<'a>) -> Self {
        let Ranges {
            program, aliases, ..
        } = ranges;
        let within = |id: ProcedureId| {
            let procedure = &program.procedures[id];
            let mut places = Vec::new();
            procedure.visit_places(|place, _| {
                // Nothing can change a temporary but its own name.
                let is_temporary = place
                    .as_local()
                    .is_some_and(|local| procedure.variables[local].is_temporary());
                // An array that is kept belongs to a call only once that has cleared it.
                let is_kept = place
                    .local_root()
                    .is_some_and(|local| procedure.variables[local].start == Start::Kept);
                if !is_temporary && !is_kept && !places.contains(&place) {
                    places.push(place);
                }
            });
            Within {
                flow: ranges.within(id),
                places,
                blocks: procedure.blocks.map(OnceCell::new()),
            }
        };
        Self {
            program,
            aliases,
            procedures: program.procedures.indices().map(within).collect(),
        }
    }

    fn in_block(&self, id: ProcedureId, block: BlockId) -> Vec<Claims<'a>> {
        let flow = self.procedures[id].flow.as_ref();
        let Some(mut facts) = flow.and_then(|flow| flow.at_entry(block)) else {
            return Vec::new();
        };
        let block = &self.program.procedures[id].blocks[block];
        let mut all = Vec::new();
        for statement in &block.statements {
            all.push(Claims {
                unchanged: self.unchanged_by(id, statement),
                ..claims_about(statement, &facts)
            });
            facts.step(statement);
            if !facts.is_possible() {
                return all;
            }
        }
        all.push(match block.condition() {
            Some(condition) => claims_about(condition, &facts),
            None => claims_about(&Expr::NULL, &facts),
        });
        all
    }

    fn unchanged_by(&self, id: ProcedureId, statement: &Statement) -> Vec<&'a Place> {
        if statement.target().is_none() && statement.as_call().is_none() {
            return Vec::new();
        }
        let aliases = self.aliases.within(id);
        let stays = |place: &&Place| {
            !aliases.may_change(statement, place) && !aliases.may_move(statement, place)
        };
        self.procedures[id]
            .places
            .iter()
            .copied()
            .filter(stays)
            .collect()
    }
}

fn claims_about<'a>(code: &'a impl Walk, facts: &Facts<'a>) -> Claims<'a> {
    let mut bounds = Vec::new();
    code.visit_exprs(|expr| {
        if expr.ty() == Some(TypeId::INTEGER) && !expr.is_constant() {
            bounds.push((expr, tightest_bounds(expr, facts)));
        }
    });
    Claims {
        facts: facts.list(),
        bounds,
        unchanged: Vec::new(),
    }
}

/// To prove a check, the analysis searches further than it does for bounds. For a product, that may show more.
fn tightest_bounds<'a>(expr: &'a Expr, facts: &Facts<'a>) -> Interval {
    let value = facts.value(expr);
    let mut bounds = value.interval;
    if value.sum.terms.iter().all(|term| term.partner.is_none()) {
        return bounds;
    }
    for (from_low, from_high) in [(1, 0), (0, 1)] {
        let mut stride = 1;
        while stride > 0 {
            let tighter = Interval::new(
                bounds.low + from_low * stride,
                bounds.high - from_high * stride,
            );
            if !tighter.is_empty() && facts.is_within(expr, tighter) {
                bounds = tighter;
                stride *= 2;
            } else {
                stride /= 4;
            }
        }
    }
    bounds
}
