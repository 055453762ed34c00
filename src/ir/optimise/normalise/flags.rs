//! Jump threading: where a block sets a variable to a constant that decides a later test, it jumps past that test.
//!
//! ```text
//! b0: if i < n goto b1 else b2
//! b1: t := 1; goto b3                 =>     b0: if i < n goto b4 else b5
//! b2: t := 0; goto b3
//! b3: if t != 0 goto b4 else b5
//! ```

use std::collections::BTreeMap;

use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::liveness::Liveness;
use crate::ir::expr::{Condition, Expr};
use crate::ir::model::{Block, BlockId, Exit, Procedure, Statement};
use crate::ir::walk::Walk;
use crate::lvm::typed::LocalId;
use crate::machine::WordSize;

/// How many blocks are followed, and how many statements of each are looked at.
const FARTHEST: usize = 8;

/// The variables that hold known integers at some point.
#[derive(Clone)]
pub struct Constants<'a> {
    values: BTreeMap<LocalId, i64>,
    aliases: AliasesIn<'a>,
    word: WordSize,
}

impl<'a> Constants<'a> {
    /// Those that a block's last statements leave.
    pub fn after(block: &Block, aliases: AliasesIn<'a>, word: WordSize) -> Self {
        let mut known = Self {
            values: BTreeMap::new(),
            aliases,
            word,
        };
        for statement in block.statements.iter().rev().take(FARTHEST).rev() {
            known.run(statement);
        }
        known
    }

    /// Tells whether all that the statement does is to set a variable to a constant.
    fn run(&mut self, statement: &Statement) -> bool {
        let Some(local) = statement.target().and_then(|target| target.as_local()) else {
            return false;
        };
        let value = statement
            .as_assignment()
            .and_then(|(_, value)| self.value(value));
        let value = value.filter(|_| self.aliases.is_private(local));
        self.values.remove(&local);
        self.values.extend(value.map(|value| (local, value)));
        value.is_some()
    }

    pub fn value(&self, expr: &Expr) -> Option<i64> {
        match expr {
            Expr::Load(place) => self.values.get(&place.as_local()?).copied(),
            Expr::Binary {
                op, left, right, ..
            } => op.on_integers(self.value(left)?, self.value(right)?, self.word),
            _ => expr.as_integer(),
        }
    }

    /// Where an exit leads, if that is known.
    pub fn target(&self, exit: &Exit) -> Option<BlockId> {
        let Exit::Branch {
            condition:
                Condition::Compare {
                    comparison,
                    left,
                    right,
                    ..
                },
            then,
            otherwise,
        } = exit
        else {
            return exit
                .successors()
                .next()
                .filter(|_| exit.as_branch().is_none());
        };
        Some(if comparison.holds(self.value(left)?, self.value(right)?) {
            *then
        } else {
            *otherwise
        })
    }
}

/// Tells whether there were any.
pub fn thread_jumps(procedure: &mut Procedure, aliases: AliasesIn<'_>, word: WordSize) -> bool {
    let liveness = Liveness::of_private_scalars(procedure, aliases);
    let mut shortcuts = Vec::new();
    for (id, block) in procedure.blocks.with_ids() {
        let known = Constants::after(block, aliases, word);
        // A test of constants is mostly the entry test of a loop, which must keep the targets of the one at its bottom.
        if block.condition().is_some() && known.target(&block.exit).is_some() {
            continue;
        }
        for next in block.exit.successors().filter(|_| !known.values.is_empty()) {
            shortcuts.extend(
                shortcut(procedure, &liveness, next, known.clone()).map(|edge| (id, next, edge)),
            );
        }
    }
    let has_changed = !shortcuts.is_empty();
    for (from, old, edge) in shortcuts {
        let edge = procedure.blocks.push(edge);
        procedure.blocks[from].exit.redirect(old, edge);
    }
    has_changed
}

/// A block that does what the way from `next` on would do, up to its last test that the constants decide.
fn shortcut(
    procedure: &Procedure,
    liveness: &Liveness<'_>,
    mut next: BlockId,
    mut known: Constants<'_>,
) -> Option<Block> {
    let mut passed = Vec::new();
    let mut tested = Vec::new();
    let mut found = None;
    for _ in 0..FARTHEST {
        let block = &procedure.blocks[next];
        // Arithmetic is the program's own work, even on constants. To skip it could peel a round off a loop.
        let only_moves = |statement: &Statement| {
            matches!(
                statement.as_assignment(),
                Some((_, Expr::Constant(_) | Expr::Load(_)))
            )
        };
        let is_known = block.statements.len() <= FARTHEST
            && block
                .statements
                .iter()
                .all(|it| only_moves(it) && known.run(it));
        let Some(target) = known.target(&block.exit).filter(|_| is_known) else {
            break;
        };
        next = target;
        passed.extend(
            block
                .statements
                .iter()
                .filter_map(|it| it.target()?.as_local()),
        );
        block
            .condition()
            .inspect(|test| test.visit_locals(|local| tested.push(local)));
        // A variable that is still needed is more than a flag. It may be a counter, whose loop must keep its shape.
        let is_needed = |local: &LocalId| liveness.is_live_at(*local, next);
        let is_flag = |&local: &LocalId| {
            procedure.variables[local].is_temporary()
                || !block
                    .exit
                    .successors()
                    .any(|either| liveness.is_live_at(local, either))
        };
        if !tested.is_empty() && tested.iter().chain(&passed).all(is_flag) {
            let origin = block.exit_origin;
            let set = |&local: &LocalId| {
                Statement::assign(
                    procedure.local(local),
                    Expr::integer(known.values[&local]),
                    origin,
                )
            };
            let needed = passed.iter().filter(|local| is_needed(local));
            found = Some(Block::new(
                needed.map(set).collect(),
                Exit::Jump(next),
                origin,
            ));
        }
    }
    found
}
