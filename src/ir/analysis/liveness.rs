//! Which variables a procedure may still need, at each point in it.
//!
//! A variable is live wherever some path leads to a use of it, and does not set the whole of it on the way. To go
//! through a holder is to use the holder, and every variable that the alias analysis says it may lead to.

use std::collections::{BTreeMap, BTreeSet};

use super::aliases::AliasesIn;
use crate::ir::expr::{Expr, Place, Root};
use crate::ir::model::{Block, BlockId, BlockMap, Blocks, Exit, Procedure, Statement};
use crate::ir::walk::{Access, Walk};
use crate::lvm::layout::Layout;
use crate::lvm::liveness::{Mention, Problem, most_long_lived};
use crate::lvm::typed::{self, LocalId};
use crate::lvm::types::Types;

pub type Locals = BTreeSet<LocalId>;

pub struct Liveness<'a> {
    procedure: &'a Procedure,
    aliases: AliasesIn<'a>,
    tracked: Locals,
    /// Those of the tracked variables that an address may lead to.
    addressed: Locals,
    /// Which of those each holder may lead to. It is needed only where the alias analysis has lost count.
    targets: BTreeMap<LocalId, Locals>,
    at_entry: BlockMap<Locals>,
    /// These are not tracked after all, and must count as live everywhere.
    pub beyond_budget: Locals,
}

/// What one statement does to the variables that are tracked.
pub struct Uses {
    /// It is set as a whole.
    pub set: Option<LocalId>,
    /// These are needed until the statement's call or allocation is over.
    pub during: Vec<LocalId>,
    /// These are needed as it starts.
    pub before: Vec<LocalId>,
}

impl Uses {
    /// From what is live after the statement to what is live during it.
    pub fn step_into(&self, live: &mut Locals) {
        if let Some(set) = self.set {
            live.remove(&set);
        }
        live.extend(&self.during);
    }

    /// From what is live after the statement to what is live before it.
    pub fn step_over(&self, live: &mut Locals) {
        self.step_into(live);
        live.extend(&self.before);
    }
}

/// The variables that may hold a reference into the heap.
pub fn possible_roots(
    procedure: &Procedure,
    aliases: AliasesIn<'_>,
    types: &Types,
    layout: &Layout,
) -> Locals {
    let may_be_root = |&local: &LocalId| match procedure.value_of(local, types) {
        Expr::AddressOf(target) => aliases.may_be_in_heap(&target),
        _ => layout
            .value(types, procedure.variables[local].ty)
            .has_references(),
    };
    procedure.variables.indices().filter(may_be_root).collect()
}

/// What is live at the entry of each block, and the variables that were too costly to follow. `mentions` tells what a
/// block does to variables, in the order that it does so.
pub fn solve(
    blocks: &Blocks,
    gives_up_early: bool,
    mentions: impl Fn(&Block, &mut dyn FnMut(LocalId, Mention)),
) -> (BlockMap<Locals>, Locals) {
    // The solver is shared with the bytecode, and numbers blocks as they are written.
    let number = |id| typed::BlockId::new(blocks.rank(id).index());
    let mut problem = Problem::new();
    for (id, block) in blocks.with_ids() {
        mentions(block, &mut |local, mention| {
            problem.note(number(id), local, mention)
        });
    }
    let predecessors = blocks.predecessors();
    let numbered = |id| predecessors[id].iter().map(|&from| number(from)).collect();
    let predecessors = blocks.ids().map(numbered).collect();
    let solution = match gives_up_early {
        true => problem.solve_within(&predecessors, 1, 0),
        false => problem.solve(&predecessors),
    };
    let mut at_entry = blocks.map(Locals::new());
    for (id, live) in blocks.ids().zip(solution.at_entry) {
        at_entry[id] = live;
    }
    (at_entry, solution.beyond_budget)
}

impl<'a> Liveness<'a> {
    pub fn new(procedure: &'a Procedure, aliases: AliasesIn<'a>, wanted: Locals) -> Self {
        let mut addressed = wanted.clone();
        addressed.retain(|&local| !aliases.is_private(local));
        // To try a great many variables at each use of a holder would take quadratic time.
        let most = || match aliases.gives_up_early() {
            true => 2,
            false => most_long_lived(procedure.weight()),
        };
        let untraceable = match aliases.can_list_locals() || addressed.len() <= most() {
            true => Locals::new(),
            false => std::mem::take(&mut addressed),
        };
        let targets = match aliases.can_list_locals() {
            true => BTreeMap::new(),
            false => aliases.targets_among(procedure, &addressed),
        };
        let mut liveness = Self {
            procedure,
            aliases,
            tracked: &wanted - &untraceable,
            addressed,
            targets,
            at_entry: BlockMap::default(),
            beyond_budget: Locals::new(),
        };
        let (at_entry, beyond_budget) = solve(
            &procedure.blocks,
            aliases.gives_up_early(),
            |block, note| {
                for statement in &block.statements {
                    let uses = liveness.uses(statement);
                    for local in uses.before.into_iter().chain(uses.during) {
                        note(local, Mention::Read);
                    }
                    if let Some(local) = uses.set {
                        note(local, Mention::Set);
                    }
                }
                for local in liveness.used_by(&block.exit) {
                    note(local, Mention::Read);
                }
            },
        );
        liveness.tracked = &liveness.tracked - &beyond_budget;
        liveness.at_entry = at_entry;
        liveness.beyond_budget = &beyond_budget | &untraceable;
        liveness
    }

    /// Tracks the scalars that only their own names can reach.
    pub fn of_private_scalars(procedure: &'a Procedure, aliases: AliasesIn<'a>) -> Self {
        let mut tracked = Locals::new();
        procedure.visit_places(|place, _| {
            tracked.extend(
                place
                    .as_local()
                    .filter(|&local| aliases.is_private_scalar(local, place.ty)),
            )
        });
        Self::new(procedure, aliases, tracked)
    }

    /// One that is not tracked counts as live.
    pub fn is_live_at(&self, local: LocalId, block: BlockId) -> bool {
        !self.tracks(local) || self.at_entry(block).contains(&local)
    }

    pub fn tracks(&self, local: LocalId) -> bool {
        self.tracked.contains(&local)
    }

    pub fn at_entry(&self, block: BlockId) -> &Locals {
        &self.at_entry[block]
    }

    /// What a call may use as it finds it.
    pub fn at_start(&self) -> &Locals {
        self.at_entry(self.procedure.blocks.entry())
    }

    /// What is live after a block's last statement.
    pub fn before_exit(&self, block: BlockId) -> Locals {
        let mut live = self.after_exit(block);
        live.extend(self.used_by(&self.procedure.blocks[block].exit));
        live
    }

    /// What is live once a block's test has been made. The result is, as the procedure returns.
    pub fn after_exit(&self, block: BlockId) -> Locals {
        let exit = &self.procedure.blocks[block].exit;
        match exit {
            Exit::Return => self.used_by(exit).into_iter().collect(),
            _ => exit
                .successors()
                .flat_map(|next| &self.at_entry[next])
                .copied()
                .collect(),
        }
    }

    fn used_by(&self, exit: &Exit) -> Vec<LocalId> {
        let mut used = Vec::new();
        match exit {
            Exit::Branch { condition, .. } => self.add_reads(condition, &mut used),
            Exit::Return => used.extend(self.procedure.result),
            Exit::Jump(_) => {}
        }
        used.retain(|local| self.tracked.contains(local));
        used
    }

    pub fn uses(&self, statement: &Statement) -> Uses {
        let mut before = Vec::new();
        self.add_reads(statement, &mut before);

        let mut during = Vec::new();
        let set = statement.target().and_then(Place::as_local);
        if let (Some(target), None) = (statement.target(), set) {
            self.add_use(target, &mut during);
            for operand in target.operands() {
                self.add_reads(operand, &mut during);
            }
        }
        // A callee keeps alive any object that it has an address in, but knows nothing of this call's variables.
        let arguments = statement
            .as_call()
            .into_iter()
            .flat_map(|call| &call.arguments);
        for place in arguments.filter_map(Expr::addressed) {
            self.add_locals_under(place, &mut during);
        }

        before.retain(|local| self.tracked.contains(local));
        during.retain(|local| self.tracked.contains(local));
        Uses {
            set: set.filter(|local| self.tracked.contains(local)),
            during,
            before,
        }
    }

    fn add_reads(&self, piece: &impl Walk, used: &mut Vec<LocalId>) {
        piece.visit_places(|place, access| match (access, &place.root) {
            (Access::Read, _) => self.add_use(place, used),
            (_, &Root::Target(holder)) => used.push(holder),
            _ => {}
        });
    }

    fn add_use(&self, place: &Place, used: &mut Vec<LocalId>) {
        used.extend(place.local_root());
        if matches!(place.root, Root::Target(_)) {
            self.add_locals_under(place, used);
        }
    }

    fn add_locals_under(&self, place: &Place, used: &mut Vec<LocalId>) {
        if matches!(place.root, Root::Local(_)) || self.aliases.can_list_locals() {
            used.extend(self.aliases.locals_under(place));
        } else if let Root::Target(holder) = place.root {
            used.extend(self.targets.get(&holder).unwrap_or(&self.addressed));
        }
    }
}
