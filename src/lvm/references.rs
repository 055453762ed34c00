//! Which of a procedure's variables hold references that it may still read.
//!
//! LVM reaches a variable through its address, so this first follows each address from its `apush` to the
//! instruction that uses it. A variable is live wherever some path leads to a use of that address, other than
//! to store to the whole of it, and has no such store on the way.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use super::effect::{Effect, VERIFIED};
use super::layout::{Layout, References};
use super::liveness::{Mention, Problem};
use super::typed::{Action, Block, BlockId, GlobalId, Program, Storage};
use super::types::ProcedureId;

type Variables = BTreeSet<Storage>;

pub struct Liveness {
    pub blocks: IndexVec<BlockId, BlockLiveness>,
    /// These are in no block's sets, and count as live in the whole procedure.
    pub always: Variables,
}

#[derive(Clone, Default)]
pub struct BlockLiveness {
    pub at_entry: Variables,
    /// In the order of the steps.
    pub changes: Vec<Event>,
}

/// What a step of a block does to a variable.
#[derive(Clone, Copy)]
pub struct Event {
    pub step: usize,
    pub variable: Storage,
    /// If not, it is read. As a change, a variable that is set becomes live, and one that is read becomes dead.
    pub is_set: bool,
}

/// What is known of a value on the operand stack.
#[derive(Clone, Default)]
struct Provenance {
    /// The variables that it may be an address in.
    variables: Variables,
    /// It is certainly the address of the whole of the only one.
    is_whole: bool,
}

/// The scalar globals that only the main program names. Like locals, they are roots only while they are live.
pub fn private_globals(program: &Program) -> BTreeSet<GlobalId> {
    if program.is_main_called() {
        return BTreeSet::new();
    }
    let is_scalar = |&global: &GlobalId| !program.types.is_aggregate(program.globals[global].ty);
    let mut private: BTreeSet<_> = program.globals.indices().filter(is_scalar).collect();
    for (id, procedure) in program.procedures.iter_enumerated() {
        for action in procedure.actions() {
            if let Action::Address(Storage::Global(global)) = action
                && id != program.main
            {
                private.remove(global);
            }
        }
    }
    private
}

/// What decides which variables are followed.
#[derive(Clone, Copy)]
pub struct Tracking<'a> {
    pub program: &'a Program,
    pub layout: &'a Layout,
    pub private_globals: &'a BTreeSet<GlobalId>,
}

impl Tracking<'_> {
    /// Those of a procedure that are followed.
    pub fn variables(&self, id: ProcedureId) -> Vec<Storage> {
        let locals = self.program.procedures[id].variables.indices();
        let mut own: Vec<_> = locals.map(Storage::Local).collect();
        if id == self.program.main {
            own.extend(self.private_globals.iter().copied().map(Storage::Global));
        }
        own.retain(|&variable| self.is_tracked(id, variable));
        own
    }

    fn is_tracked(&self, procedure: ProcedureId, storage: Storage) -> bool {
        let is_own = match storage {
            Storage::Local(_) => true,
            Storage::Global(global) => self.private_globals.contains(&global),
        };
        let variable = self.program.variable(procedure, storage);
        is_own && self.layout.references_in(&self.program.types, variable) != References::None
    }

    pub fn liveness(&self, id: ProcedureId) -> Liveness {
        let procedure = &self.program.procedures[id];
        let mut liveness = Liveness::of_nothing(procedure.blocks.len());
        let events = find_events(*self, id);
        let mut problem = Problem::new();
        for (block, events) in events.iter_enumerated() {
            for event in events {
                let mention = if event.is_set {
                    Mention::Set
                } else {
                    Mention::Read
                };
                problem.note(block, event.variable, mention);
            }
        }
        let solution = problem.solve(&procedure.predecessors());
        for (block, mut events) in events.into_iter_enumerated() {
            events.retain(|event| !solution.beyond_budget.contains(&event.variable));
            let successors = procedure.blocks[block].exit.successors().into_iter();
            let at_exit = successors.flat_map(|next| &solution.at_entry[next]);
            liveness.blocks[block] = walk_backwards(&events, at_exit.copied().collect());
        }
        liveness.always = solution.beyond_budget;
        liveness
    }
}

impl Liveness {
    pub fn of_nothing(block_count: usize) -> Self {
        Self {
            blocks: index_vec![BlockLiveness::default(); block_count],
            always: Variables::new(),
        }
    }

    /// The variables that are live just before one step of a block.
    pub fn before(&self, block: BlockId, step: usize) -> Variables {
        let block = &self.blocks[block];
        let mut live = &block.at_entry | &self.always;
        for change in block.changes.iter().take_while(|change| change.step < step) {
            if change.is_set {
                live.insert(change.variable);
            } else {
                live.remove(&change.variable);
            }
        }
        live
    }
}

fn walk_backwards(events: &[Event], mut live: Variables) -> BlockLiveness {
    let mut changes = Vec::new();
    for &event in events.iter().rev() {
        let is_change = if event.is_set {
            live.remove(&event.variable)
        } else {
            live.insert(event.variable)
        };
        if is_change {
            changes.push(event);
        }
    }
    changes.reverse();
    BlockLiveness {
        at_entry: live,
        changes,
    }
}

/// An address may stay on the stack across a join, so blocks are followed until their entries stop growing.
fn find_events(tracking: Tracking<'_>, id: ProcedureId) -> IndexVec<BlockId, Vec<Event>> {
    let blocks = &tracking.program.procedures[id].blocks;
    let unknown_entry = |block: &Block| vec![Provenance::default(); block.entry_stack.len()];
    let mut entries: IndexVec<BlockId, _> = blocks.iter().map(unknown_entry).collect();
    let mut events = index_vec![Vec::new(); blocks.len()];
    let mut pending: BTreeSet<_> = blocks.indices().collect();
    while let Some(block) = pending.pop_first() {
        let mut follower = Follower {
            tracking,
            procedure: id,
            stack: entries[block].clone(),
            events: Vec::new(),
        };
        for (number, step) in blocks[block].steps.iter().enumerate() {
            follower.step(number, &step.action);
        }
        for next in blocks[block].exit.successors() {
            for (known, arriving) in entries[next].iter_mut().zip(&follower.stack) {
                if !arriving.variables.is_subset(&known.variables) {
                    known.variables.extend(&arriving.variables);
                    pending.insert(next);
                }
            }
        }
        events[block] = follower.events;
    }
    events
}

struct Follower<'a> {
    tracking: Tracking<'a>,
    procedure: ProcedureId,
    stack: Vec<Provenance>,
    events: Vec<Event>,
}

impl Follower<'_> {
    fn step(&mut self, step: usize, action: &Action) {
        let Effect::Replace { taken, result } =
            self.tracking.program.effect(self.procedure, action)
        else {
            let top = self.stack.last().expect(VERIFIED).clone();
            return self.stack.push(top);
        };
        let first_taken = self.stack.len().checked_sub(taken).expect(VERIFIED);
        let operands = self.stack.split_off(first_taken);
        let mut provenance = Provenance::default();
        match *action {
            Action::Address(variable) if self.tracking.is_tracked(self.procedure, variable) => {
                if self.holds_address(variable) {
                    self.events.push(Event {
                        step,
                        variable,
                        is_set: false,
                    });
                } else {
                    provenance = Provenance {
                        variables: Variables::from([variable]),
                        is_whole: true,
                    };
                }
            }
            Action::Index(_) | Action::Field { .. } => {
                provenance.variables = operands[0].variables.clone()
            }
            Action::Load(_) | Action::Read(..) | Action::Call(_) | Action::CallMethod { .. } => {
                for operand in &operands {
                    self.note(step, operand, false);
                }
            }
            Action::Store(_) => self.note(step, &operands[0], operands[0].is_whole),
            Action::Copy(_) => {
                self.note(step, &operands[0], false);
                self.note(step, &operands[1], operands[1].is_whole);
            }
            _ => {}
        }
        if result.is_some() {
            self.stack.push(provenance);
        }
    }

    fn note(&mut self, step: usize, address: &Provenance, is_set: bool) {
        let events = address.variables.iter().map(|&variable| Event {
            step,
            variable,
            is_set,
        });
        self.events.extend(events);
    }

    /// `apush` of such a formal reads it.
    fn holds_address(&self, storage: Storage) -> bool {
        let program = self.tracking.program;
        program.variable(self.procedure, storage).by_reference
    }
}
