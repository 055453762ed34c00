//! Forward substitution: puts back the values that were saved without need, by the lifter or by the LVM's compiler.
//!
//! A variable that one block sets and uses gives way to its value, if the alias analysis says that nothing on the way
//! changes that. And a result goes straight to the place that it is for.
//!
//! ```text
//! t1 := i
//! t2 := new Link          =>     a[i] := new Link
//! a[t1] := t2
//! ```

use std::collections::HashMap;

use super::normalise::operands;
use super::simplify::simplify;
use crate::ir::analysis::Analyses;
use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::liveness::Liveness;
use crate::ir::expr::{Expr, LARGEST_EXPRESSION, LARGEST_REPEATED, Place};
use crate::ir::model::{Block, BlockId, Exit, Procedure, Program, Statement, StatementKind};
use crate::ir::walk::{Walk, WalkMut};
use crate::lvm::typed::LocalId;
use crate::lvm::types::Types;

/// How many statements on a use may be.
const FARTHEST: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Forwarded {
    OnlyTemporaries,
    /// Also a named variable that is used once, on the line that sets it. A compiler's own are like that.
    AlsoVariables,
}

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    run_on(Forwarded::OnlyTemporaries, program, analyses);
}

pub fn run_on_variables(program: &mut Program, analyses: &mut Analyses) {
    run_on(Forwarded::AlsoVariables, program, analyses);
}

fn run_on(forwarded: Forwarded, program: &mut Program, analyses: &Analyses) {
    let aliases = analyses.aliases(program);
    for id in program.running_ids() {
        let procedure = &mut program.procedures[id];
        forward(procedure, forwarded, aliases.within(id), &program.types);
        if !procedure.is_literal {
            operands::normalise(procedure, program.word);
        }
    }
}

pub fn forward(
    procedure: &mut Procedure,
    forwarded: Forwarded,
    aliases: AliasesIn<'_>,
    types: &Types,
) {
    let liveness = Liveness::of_private_scalars(procedure, aliases);
    let forwarder = Forwarder {
        procedure,
        liveness,
        forwarded,
        aliases,
        types,
    };
    let rewritten = Vec::from_iter(procedure.blocks.ids().map(|id| forwarder.rewritten(id)));
    for (block, new) in procedure.blocks.iter_mut().zip(rewritten) {
        *block = new;
    }
    simplify(procedure);
}

fn reads_of(local: LocalId, code: &impl Walk) -> usize {
    let mut count = 0;
    code.visit_exprs(|expr| count += usize::from(expr.as_local() == Some(local)));
    count
}

fn substitute(local: LocalId, value: &Expr, code: &mut impl WalkMut) {
    code.visit_exprs_mut(|expr| {
        if expr.as_local() == Some(local) {
            *expr = value.clone();
        }
    });
}

struct Forwarder<'a> {
    procedure: &'a Procedure,
    liveness: Liveness<'a>,
    forwarded: Forwarded,
    aliases: AliasesIn<'a>,
    types: &'a Types,
}

/// The statements from one that sets a variable to the last that reads that value, and the exit if it does.
struct LiveRange<'a> {
    local: LocalId,
    statements: &'a mut [Statement],
    exit: Option<&'a mut Exit>,
}

impl Forwarder<'_> {
    fn rewritten(&self, id: BlockId) -> Block {
        let mut block = self.procedure.blocks[id].clone();
        let mut old = std::mem::take(&mut block.statements);
        let count = old.len();
        for (index, last_read) in self.last_reads(id).into_iter().enumerate() {
            let (done, later) = old.split_at_mut(index + 1);
            let statement = &done[index];
            let is_gone = last_read.is_some_and(|(local, last)| {
                let line = later
                    .get(last.saturating_sub(index + 1))
                    .map_or(block.exit_origin, |it| it.origin)
                    .line;
                let is_wanted = self.procedure.variables[local].is_temporary()
                    || (self.forwarded == Forwarded::AlsoVariables
                        && (last == index || line == statement.origin.line));
                let uses = LiveRange {
                    local,
                    statements: &mut later[..last.min(count - 1) - index],
                    exit: (last == count).then_some(&mut block.exit),
                };
                is_wanted && last - index <= FARTHEST && self.try_to_forward(statement, uses)
            });
            if !is_gone {
                block.statements.push(statement.clone());
            }
        }
        block
    }

    /// For each statement that sets a variable whose value dies in the block: the variable, and the index of the last
    /// statement to read it. The exit comes after the statements, and a value that is never read has its own index.
    fn last_reads(&self, id: BlockId) -> Vec<Option<(LocalId, usize)>> {
        let block = &self.procedure.blocks[id];
        let count = block.statements.len();
        let mut last: HashMap<_, _> = self
            .liveness
            .before_exit(id)
            .into_iter()
            .map(|local| (local, Some(count)))
            .collect();
        last.extend(
            self.liveness
                .after_exit(id)
                .into_iter()
                .map(|local| (local, None)),
        );
        let mut found = vec![None; count];
        for (index, statement) in block.statements.iter().enumerate().rev() {
            let uses = self.liveness.uses(statement);
            if let Some(local) = uses.set {
                found[index] = last
                    .remove(&local)
                    .unwrap_or(Some(index))
                    .map(|last| (local, last));
            }
            for local in uses.before {
                last.entry(local).or_insert(Some(index));
            }
        }
        found
    }

    /// Tells whether the statement is no longer needed.
    fn try_to_forward(&self, statement: &Statement, uses: LiveRange<'_>) -> bool {
        if let (StatementKind::Compute { operation, .. }, [next]) =
            (&statement.kind, &mut *uses.statements)
            && let Some((target, value)) = next.as_assignment()
            && value.as_local() == Some(uses.local)
            && reads_of(uses.local, next) == 1
            && statement
                .target()
                .is_some_and(|own| own.ty == target.ty || self.types.is_class(own.ty))
            && uses.exit.is_none()
        {
            let (target, operation) = (target.clone(), operation.clone());
            *next = Statement::new(
                StatementKind::Compute { target, operation },
                statement.origin,
            );
            return true;
        }
        let Some((_, value)) = statement
            .as_assignment()
            .filter(|(_, value)| self.can_forward(value, &uses))
        else {
            return false;
        };
        for user in uses.statements {
            substitute(uses.local, value, user);
        }
        if let Some(Exit::Branch { condition, .. }) = uses.exit {
            substitute(uses.local, value, condition);
        }
        true
    }

    fn can_forward(&self, value: &Expr, uses: &LiveRange<'_>) -> bool {
        let variable = &self.procedure.variables[uses.local];
        // A null was saved to give it a type.
        if *value == Expr::NULL || self.types.is_address(variable.ty) {
            return false;
        }
        let condition = uses
            .exit
            .as_ref()
            .and_then(|exit| exit.as_branch())
            .map(|(condition, ..)| condition);
        let mut checks = 0;
        let mut others = condition.map_or(0, |condition| reads_of(uses.local, condition));
        let fits = |size: usize, reads: usize| {
            reads == 0 || size + reads * value.size() <= LARGEST_EXPRESSION
        };
        let mut is_sound = fits(condition.map_or(0, Walk::size), others);
        for (index, statement) in uses.statements.iter().enumerate() {
            let reads = reads_of(uses.local, statement);
            *(if statement.as_check().is_some() {
                &mut checks
            } else {
                &mut others
            }) += reads;
            // A statement works out its operands before it has any effect, but may then still need its target.
            let is_last = index + 1 == uses.statements.len() && condition.is_none();
            let has_result = statement.as_assignment().is_none()
                && statement.target().is_some_and(|it| it.as_local().is_none());
            is_sound &= fits(statement.size(), reads)
                && ((is_last && !has_result) || self.can_wait_for(statement, value));
        }
        let is_worthwhile = match (checks, others) {
            (0, 0) => variable.is_temporary() || value.is_constant(),
            (0, 1) | (1, 0) => true,
            _ => value.size() <= LARGEST_REPEATED && (others <= 1 || variable.is_temporary()),
        };
        is_sound && is_worthwhile
    }

    fn can_wait_for(&self, statement: &Statement, value: &Expr) -> bool {
        // To wait through a collection would keep alive whatever the value is loaded from.
        let keeps_something = |place: &Place, _| {
            !place.path.is_empty()
                || self.aliases.may_be_in_heap(place)
                || self.types.is_traced(place.ty)
        };
        let would_linger = value.as_local().is_none() && value.any_place(keeps_something);
        let would_leak = would_linger && self.aliases.calls().may_collect(statement);
        !would_leak && !self.aliases.may_affect(statement, value)
    }
}
