//! Puts back the values that the lifter saved without need.
//!
//! A temporary that one block sets and uses gives way to its value, if the alias analysis says that nothing on the
//! way changes that. And a result goes straight to the place that it is for.
//!
//! ```text
//! t1 := i
//! t2 := new Link          =>     a[i] := new Link
//! a[t1] := t2
//! ```

use index_vec::{IndexVec, index_vec};

use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::expr::{Expr, Place};
use crate::ir::model::{Block, Exit, Operation, Procedure, Program, Statement, StatementKind};
use crate::ir::walk::{Walk, WalkMut};
use crate::lvm::typed::LocalId;
use crate::lvm::types::Types;

/// How many statements on a use may be.
const FARTHEST: usize = 24;
/// The largest value that is written out more than once.
const LARGEST_REPEATED: usize = 3;
/// A value is not put back into a statement that it would make larger than this.
const LARGEST_STATEMENT: usize = 48;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        drop_saved_reals(procedure);
        let forwarder = Forwarder {
            aliases: aliases.within(id),
            types: &program.types,
            uses: uses_of_temporaries(procedure),
        };
        for block in procedure.blocks.iter_mut() {
            forwarder.forward_values(block);
            forwarder.forward_results(block);
        }
        super::simplify::simplify(procedure);
    }
}

/// The LVM for `TRUNC` needs its operand in a variable. If that serves nothing else, it can go.
fn drop_saved_reals(procedure: &mut Procedure) {
    let mut other_mentions = mentions(procedure);
    for block in procedure.blocks.iter() {
        for pair in block.statements.windows(2) {
            if let Some((saved, _)) = saved_real(&pair[0], &pair[1]) {
                other_mentions[saved] -= 2;
            }
        }
    }
    procedure.rewrite_statements(|procedure, mut statement, rewritten| {
        if let Some((saved, value)) = rewritten
            .last()
            .and_then(|last| saved_real(last, &statement))
            && other_mentions[saved] == 0
            && procedure.result != Some(saved)
            && let StatementKind::Compute { operation, .. } = &mut statement.kind
        {
            *operation = Operation::Truncate(value.clone());
            rewritten.pop();
        }
        rewritten.push(statement);
    });
}

/// The local that `first` sets and `second` truncates, and its value.
fn saved_real<'a>(first: &'a Statement, second: &Statement) -> Option<(LocalId, &'a Expr)> {
    let (target, value) = first.as_assignment()?;
    let StatementKind::Compute { operation, .. } = &second.kind else {
        return None;
    };
    let reads_it =
        matches!(operation, Operation::Truncate(operand) if operand.loaded() == Some(target));
    reads_it.then_some((target.as_local()?, value))
}

/// How often the procedure names each of its variables.
pub fn mentions(procedure: &Procedure) -> IndexVec<LocalId, usize> {
    let mut mentions: IndexVec<LocalId, usize> = index_vec![0; procedure.variables.len()];
    procedure.visit_locals(|local| mentions[local] += 1);
    mentions
}

/// For each temporary, how often it is mentioned besides once to set it. Any other variable has `None`.
fn uses_of_temporaries(procedure: &Procedure) -> IndexVec<LocalId, Option<usize>> {
    let variables = procedure.variables.iter().zip(mentions(procedure));
    variables
        .map(|(variable, mentions)| {
            variable
                .is_temporary()
                .then_some(mentions.saturating_sub(1))
        })
        .collect()
}

fn reads_of(temporary: LocalId, piece: &impl Walk) -> usize {
    let mut count = 0;
    piece.visit_exprs(|expr| count += usize::from(expr.as_local() == Some(temporary)));
    count
}

/// Whether the temporary is an index in the place of a call's result, which is stored after the callee has run.
fn locates_result(temporary: LocalId, statement: &Statement) -> bool {
    let result = statement.as_call().and_then(|call| call.result.as_ref());
    result.is_some_and(|place| {
        place
            .operands()
            .any(|operand| reads_of(temporary, operand) > 0)
    })
}

fn substitute(temporary: LocalId, value: &Expr, piece: &mut impl WalkMut) {
    piece.visit_exprs_mut(|expr| {
        if expr.as_local() == Some(temporary) {
            *expr = value.clone();
        }
    });
}

struct Forwarder<'a> {
    aliases: AliasesIn<'a>,
    types: &'a Types,
    uses: IndexVec<LocalId, Option<usize>>,
}

impl Forwarder<'_> {
    /// Goes backwards, so that the counts of uses stay true for the temporaries that are still to come.
    fn forward_values(&self, block: &mut Block) {
        let mut later = Vec::new();
        for statement in std::mem::take(&mut block.statements).into_iter().rev() {
            if let Some((target, value)) = statement.as_assignment()
                && let Some(temporary) = target.as_local()
                && self.can_forward(temporary, value, &later, &block.exit)
            {
                for user in later.iter_mut().rev().take(FARTHEST) {
                    substitute(temporary, value, user);
                }
                if let Exit::Branch { condition, .. } = &mut block.exit {
                    substitute(temporary, value, condition);
                }
            } else {
                later.push(statement);
            }
        }
        later.reverse();
        block.statements = later;
    }

    /// `later` has the statements that follow, the last first.
    fn can_forward(
        &self,
        temporary: LocalId,
        value: &Expr,
        later: &[Statement],
        exit: &Exit,
    ) -> bool {
        let Some(mut uses_left) = self.uses[temporary] else {
            return false;
        };
        // A constant was saved to give it a type. A copy of another temporary would upset the count of that one.
        let reads_temporary = value.any_place(|place, _| {
            place
                .as_local()
                .is_some_and(|local| self.uses[local].is_some())
        });
        let is_repeatable = value.size() <= LARGEST_REPEATED && !reads_temporary;
        if value.is_constant() || value.addressed().is_some() || (uses_left != 1 && !is_repeatable)
        {
            return false;
        }
        let fits =
            |uses: usize, size: usize| uses == 0 || size + uses * value.size() <= LARGEST_STATEMENT;
        for statement in later.iter().rev().take(FARTHEST) {
            let uses = reads_of(temporary, statement);
            uses_left -= uses;
            // A statement works out its operands before it has any effect, but may then still need its target.
            let still_needs = uses_left > 0
                || (statement.uses_heap() && uses > 0)
                || locates_result(temporary, statement);
            if !fits(uses, statement.size())
                || (still_needs && !self.can_wait_for(statement, value))
            {
                return false;
            }
            if uses_left == 0 {
                return true;
            }
        }
        match exit {
            Exit::Branch { condition, .. } if later.len() <= FARTHEST => {
                reads_of(temporary, condition) == uses_left && fits(uses_left, condition.size())
            }
            _ => false,
        }
    }

    fn can_wait_for(&self, statement: &Statement, value: &Expr) -> bool {
        if self.aliases.may_affect(statement, value) {
            return false;
        }
        // To wait through a collection would keep alive whatever the value is loaded from.
        let keeps_something = |place: &Place, _| {
            !place.path.is_empty()
                || self.aliases.may_be_in_heap(place)
                || self.types.is_traced(place.ty)
        };
        value.as_local().is_some()
            || !value.any_place(keeps_something)
            || !self.aliases.calls().may_collect(statement)
    }

    fn forward_results(&self, block: &mut Block) {
        let mut statements: Vec<Statement> = Vec::new();
        for statement in std::mem::take(&mut block.statements) {
            if let Some((place, value)) = statement.as_assignment()
                && let Some(StatementKind::Compute { target, .. }) =
                    statements.last_mut().map(|last| &mut last.kind)
                && let Some(temporary) = target.as_local()
                && self.uses[temporary] == Some(1)
                && value.as_local() == Some(temporary)
            {
                *target = place.clone();
            } else {
                statements.push(statement);
            }
        }
        block.statements = statements;
    }
}
