//! Breakpoints and watchpoints. Each is a test of the state just before an instruction, so it serves in both directions.
//! Only the condition of a watchpoint is tested just after the instruction, where the new value can be seen.

use index_vec::{IndexVec, index_vec};

use super::condition::{Call, Condition};
use super::data::{Location, View};
use crate::lvm::typed::Action;
use crate::stepper::{Code, Place, RowId, State, Transfer};

pub struct Point {
    pub number: u32,
    /// As in "Breakpoint 1 at prog.luc:12 if i = 3".
    pub description: String,
    /// Where a breakpoint has been put.
    pub line: Option<u32>,
    pub(super) kind: Kind,
    pub(super) condition: Option<Condition>,
    /// How many more times it lets the program pass, for a `continue` with a count.
    pub(super) passes_left: usize,
}

/// A point that applies at the present moment.
pub(super) struct Hit {
    pub number: u32,
    /// Why its condition could not be worked out. That stops the program too.
    pub trouble: Option<String>,
}

impl Point {
    /// What a message calls it, as in "Watchpoint 2".
    pub(super) fn title(&self) -> String {
        let noun = match self.kind {
            Kind::Break(_) if self.is_temporary() => "Temporary breakpoint",
            Kind::Break(_) => "Breakpoint",
            Kind::Watch(_) => "Watchpoint",
        };
        format!("{noun} {}", self.number)
    }

    pub(super) fn is_temporary(&self) -> bool {
        matches!(&self.kind, Kind::Break(breakpoint) if breakpoint.lifetime == Lifetime::OneStop)
    }

    /// `None` if its condition is false.
    pub(super) fn hit(&self, view: View<'_>) -> Option<Hit> {
        let outcome = self.condition.as_ref().map(|it| it.holds(view));
        match outcome.unwrap_or(Ok(true)) {
            Ok(false) => None,
            outcome => Some(Hit {
                number: self.number,
                trouble: outcome.err(),
            }),
        }
    }
}

/// How long a breakpoint stays.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    UntilDeleted,
    OneStop,
}

pub(super) enum Kind {
    Break(Breakpoint),
    Watch(Watch),
}

pub(super) struct Breakpoint {
    pub rows: Vec<RowId>,
    /// It is for a procedure, so a loop that goes back to the procedure's first statement does not count.
    pub is_at_entry: bool,
    pub lifetime: Lifetime,
}

/// A place that can be watched. It stays the same place, whatever becomes of the expression that named it.
#[derive(Clone)]
pub struct Watch {
    pub name: String,
    pub(super) location: Location,
    size: u64,
    owner: Owner,
    /// The call that was being looked at when the place was named. A condition is in its names.
    pub(super) named_in: Call,
}

/// Memory is used again, so a place is known by the call or the object that it belongs to.
#[derive(Clone, Copy)]
enum Owner {
    Program,
    Call { depth: usize, entered_at: u64 },
    Object { number: u64 },
}

impl Watch {
    pub(super) fn new(name: String, location: Location, view: View<'_>, named_in: Call) -> Self {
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
            named_in,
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
    pub fn add(
        &mut self,
        code: &Code<'_>,
        kind: Kind,
        condition: Option<Condition>,
        what: &str,
        line: Option<u32>,
    ) -> &Point {
        self.last_number += 1;
        let mut point = Point {
            number: self.last_number,
            description: String::new(),
            line,
            kind,
            condition,
            passes_left: 0,
        };
        point.description = format!("{} {what}", point.title());
        if let Some(condition) = &point.condition {
            point.description += &format!(" if {}", condition.text);
        }
        self.all.push(point);
        self.mark(code);
        &self.all[self.all.len() - 1]
    }

    pub fn numbered(&mut self, number: u32) -> Option<&mut Point> {
        self.all.iter_mut().find(|point| point.number == number)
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

    fn watches(&self) -> impl Iterator<Item = (&Point, &Watch)> {
        self.all.iter().filter_map(|point| match &point.kind {
            Kind::Watch(watch) => Some((point, watch)),
            Kind::Break(_) => None,
        })
    }

    /// The watchpoints into which the next instruction stores, and where it stores. Their conditions are not yet tested.
    pub fn watched_stores(
        &self,
        code: &Code<'_>,
        state: &State,
    ) -> impl Iterator<Item = (&Point, &Watch, Place)> {
        let store = state.coming_store(code);
        self.watches().filter_map(move |(point, watch)| {
            let store = store.filter(|&store| watch.is_hit_by(store, code, state))?;
            Some((point, watch, store))
        })
    }

    pub fn is_before_watched_store(&self, code: &Code<'_>, state: &State) -> bool {
        self.watched_stores(code, state).next().is_some()
    }

    /// The watchpoint whose place the next instruction makes.
    pub fn watched_birth(&self, code: &Code<'_>, state: &State) -> Option<(&Point, &Watch)> {
        self.watches()
            .find(|(_, it)| it.is_about_to_be_made(code, state))
    }

    /// The breakpoints that the program has come to, and whose conditions are not false.
    pub fn breakpoints(&self, view: View<'_>) -> impl Iterator<Item = Hit> {
        let View { code, state, .. } = view;
        let has_jumped = matches!(
            code.rows[state.previous_row].transfer,
            Some(Transfer::Jump(_) | Transfer::Branch(..))
        );
        let has_jumped_back = has_jumped && state.previous_row >= state.row;
        let is_here = move |point: &&Point| match &point.kind {
            Kind::Break(breakpoint) => {
                breakpoint.rows.contains(&state.row) && !(breakpoint.is_at_entry && has_jumped_back)
            }
            Kind::Watch(_) => false,
        };
        let here = self.all.iter().filter(is_here);
        here.filter_map(move |point| point.hit(view))
    }
}
