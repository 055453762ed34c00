//! Breakpoints and watchpoints. Each is a test of the state just before an instruction, so it serves in both directions.

use index_vec::{IndexVec, index_vec};

use super::data::{Location, View};
use super::evaluate::Evaluator;
use crate::front::query::Query;
use crate::lvm::typed::Action;
use crate::stepper::{Code, Place, RowId, State, Transfer};

pub struct Point {
    pub number: u32,
    /// As in "Breakpoint 1 at prog.luc:12 if i = 3".
    pub description: String,
    /// Where a breakpoint has been put.
    pub line: Option<u32>,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    Break(Breakpoint),
    Watch(Watch),
}

pub(super) struct Breakpoint {
    pub rows: Vec<RowId>,
    /// It is for a procedure, so a loop that goes back to the procedure's first statement does not count.
    pub is_at_entry: bool,
    pub condition: Option<Query>,
}

/// A place that can be watched. It stays the same place, whatever becomes of the expression that named it.
#[derive(Clone)]
pub struct Watch {
    pub name: String,
    pub(super) location: Location,
    size: u64,
    owner: Owner,
}

/// Memory is used again, so a place is known by the call or the object that it belongs to.
#[derive(Clone, Copy)]
enum Owner {
    Program,
    Call { depth: usize, entered_at: u64 },
    Object { number: u64 },
}

impl Watch {
    pub(super) fn new(name: String, location: Location, view: View<'_>) -> Self {
        let place = location.start();
        let owner = match place.object {
            Some(object) => Owner::Object {
                number: view.state.heap[object].number,
            },
            None => match view.state.variable_at(view.code, place.offset) {
                (None, _) => Owner::Program,
                (Some(depth), _) => Owner::Call {
                    depth,
                    entered_at: view.state.frames[depth].entered_at,
                },
            },
        };
        Self {
            name,
            location,
            size: view.size_of(location),
            owner,
        }
    }

    fn exists(&self, state: &State) -> bool {
        match self.owner {
            Owner::Program => true,
            Owner::Call { depth, entered_at } => state
                .frames
                .get(depth)
                .is_some_and(|frame| frame.entered_at == entered_at),
            Owner::Object { number } => {
                let object = self
                    .location
                    .start()
                    .object
                    .and_then(|id| state.heap.get(id));
                object.is_some_and(|object| object.number == number)
            }
        }
    }

    fn is_hit_by(&self, store: Place, code: &Code<'_>, state: &State) -> bool {
        let own = self.location.start();
        let [start, own_start] = [store.offset, own.offset].map(u64::from);
        let overlaps = start < own_start + self.size && own_start < start + code.sizes[store.ty];
        store.object == own.object && overlaps && self.exists(state)
    }

    /// Whether the next instruction is the call or the `new` that makes the place.
    fn is_about_to_be_made(&self, code: &Code<'_>, state: &State) -> bool {
        match self.owner {
            Owner::Program => false,
            Owner::Call { entered_at, .. } => state.time + 1 == entered_at,
            Owner::Object { number } => {
                let action = &code.rows[state.row].action;
                matches!(action, Action::New(_) | Action::NewVector(_))
                    && state.heap.last_number + 1 == number
            }
        }
    }
}

pub(super) struct Points {
    pub all: Vec<Point>,
    last_number: u32,
    /// The rows at which some point may apply. Most instructions need no other test.
    is_marked: IndexVec<RowId, bool>,
}

impl Points {
    pub fn new(code: &Code<'_>) -> Self {
        Self {
            all: Vec::new(),
            last_number: 0,
            is_marked: index_vec![false; code.rows.len()],
        }
    }

    /// `what` is the description after the number.
    pub fn add(&mut self, code: &Code<'_>, kind: Kind, what: &str, line: Option<u32>) -> &Point {
        self.last_number += 1;
        let noun = match kind {
            Kind::Break(_) => "Breakpoint",
            Kind::Watch(_) => "Watchpoint",
        };
        self.all.push(Point {
            number: self.last_number,
            description: format!("{noun} {} {what}", self.last_number),
            line,
            kind,
        });
        self.mark(code);
        &self.all[self.all.len() - 1]
    }

    /// Says whether there was one with that number.
    pub fn delete(&mut self, code: &Code<'_>, number: u32) -> bool {
        let count = self.all.len();
        self.all.retain(|point| point.number != number);
        self.mark(code);
        self.all.len() < count
    }

    fn mark(&mut self, code: &Code<'_>) {
        let has_watches = self.watches().next().is_some();
        for (is_marked, row) in self.is_marked.iter_mut().zip(&code.rows) {
            let stores_or_makes = matches!(
                row.action,
                Action::Store(_)
                    | Action::Read(..)
                    | Action::Copy(_)
                    | Action::New(_)
                    | Action::NewVector(_)
                    | Action::Call(_)
                    | Action::CallMethod { .. }
            );
            *is_marked = has_watches && stores_or_makes;
        }
        for point in &self.all {
            if let Kind::Break(breakpoint) = &point.kind {
                for &row in &breakpoint.rows {
                    self.is_marked[row] = true;
                }
            }
        }
    }

    #[inline]
    pub fn may_apply(&self, state: &State) -> bool {
        self.is_marked[state.row]
    }

    fn watches(&self) -> impl Iterator<Item = (u32, &Watch)> {
        self.all.iter().filter_map(|point| match &point.kind {
            Kind::Watch(watch) => Some((point.number, watch)),
            Kind::Break(_) => None,
        })
    }

    /// The watchpoint into which the next instruction stores, and where it stores.
    pub fn watched_store(&self, code: &Code<'_>, state: &State) -> Option<(u32, &Watch, Place)> {
        let store = state.coming_store(code)?;
        let (number, watch) = self
            .watches()
            .find(|(_, it)| it.is_hit_by(store, code, state))?;
        Some((number, watch, store))
    }

    /// The watchpoint whose place the next instruction makes.
    pub fn watched_birth(&self, code: &Code<'_>, state: &State) -> Option<(u32, &Watch)> {
        self.watches()
            .find(|(_, it)| it.is_about_to_be_made(code, state))
    }

    /// The breakpoint that stops the program here, with the trouble if its condition cannot be worked out.
    pub fn breakpoint(&self, view: View<'_>) -> Option<(u32, Option<String>)> {
        let View { code, state, .. } = view;
        let has_jumped = matches!(
            code.rows[state.previous_row].transfer,
            Some(Transfer::Jump(_) | Transfer::Branch(..))
        );
        let has_jumped_back = has_jumped && state.previous_row >= state.row;
        self.all.iter().find_map(|point| {
            let Kind::Break(breakpoint) = &point.kind else {
                return None;
            };
            if !breakpoint.rows.contains(&state.row) || (breakpoint.is_at_entry && has_jumped_back)
            {
                return None;
            }
            let depth = state.frames.len() - 1;
            let holds = |condition| Evaluator { view, depth }.holds(condition);
            match breakpoint.condition.as_ref().map_or(Ok(true), holds) {
                Ok(false) => None,
                outcome => Some((point.number, outcome.err())),
            }
        })
    }
}
