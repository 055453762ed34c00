//! Which of a procedure's variables hold references that it may still read.
//!
//! LVM reaches a variable through its address, so this first follows each address from its `apush` to the
//! instruction that uses it. A variable is live wherever some path leads to a use of that address, other than
//! to store to the whole of it, and has no such store on the way.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use super::context::Context;
use crate::lvm::effect::{Effect, VERIFIED};
use crate::lvm::layout::References;
use crate::lvm::liveness::{Mention, Problem};
use crate::lvm::typed::{Action, Block, BlockId, Storage};
use crate::lvm::types::ProcedureId;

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

pub fn find(context: &Context<'_>, id: ProcedureId) -> Liveness {
    let procedure = &context.program.procedures[id];
    let mut liveness = Liveness {
        blocks: index_vec![BlockLiveness::default(); procedure.blocks.len()],
        always: Variables::new(),
    };
    if !context.uses_heap {
        return liveness;
    }
    let events = find_events(context, id);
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
fn find_events(context: &Context<'_>, id: ProcedureId) -> IndexVec<BlockId, Vec<Event>> {
    let blocks = &context.program.procedures[id].blocks;
    let unknown_entry = |block: &Block| vec![Provenance::default(); block.entry_stack.len()];
    let mut entries: IndexVec<BlockId, _> = blocks.iter().map(unknown_entry).collect();
    let mut events = index_vec![Vec::new(); blocks.len()];
    let mut pending: BTreeSet<_> = blocks.indices().collect();
    while let Some(block) = pending.pop_first() {
        let mut follower = Follower {
            context,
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
    context: &'a Context<'a>,
    procedure: ProcedureId,
    stack: Vec<Provenance>,
    events: Vec<Event>,
}

impl Follower<'_> {
    fn step(&mut self, step: usize, action: &Action) {
        let Effect::Replace { taken, result } = self.context.program.effect(self.procedure, action)
        else {
            let top = self.stack.last().expect(VERIFIED).clone();
            return self.stack.push(top);
        };
        let first_taken = self.stack.len().checked_sub(taken).expect(VERIFIED);
        let operands = self.stack.split_off(first_taken);
        let mut provenance = Provenance::default();
        match *action {
            Action::Address(variable) if self.is_tracked(variable) => {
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

    fn is_tracked(&self, variable: Storage) -> bool {
        let is_own = match variable {
            Storage::Local(_) => true,
            Storage::Global(global) => self.context.private_globals.contains(&global),
        };
        is_own && self.context.references_in(self.procedure, variable) != References::None
    }

    /// `apush` of such a formal reads it.
    fn holds_address(&self, variable: Storage) -> bool {
        let variables = &self.context.program.procedures[self.procedure].variables;
        matches!(variable, Storage::Local(local) if variables[local].by_reference)
    }
}
