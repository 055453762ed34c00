//! What the program has lately read and stored, which is found by running its last instructions again.

use crate::inspect::debugger::Debugger;
use crate::inspect::trace::OperandWords;
use crate::stepper::{Code, Place, State, Value};

/// The program has had the address of this place in hand.
#[derive(Clone, Copy)]
pub struct Touch {
    pub place: Place,
    /// In bytes.
    pub size: u64,
    is_store: bool,
    time: u64,
    /// The number of the object that the place was in, or 0 among the variables.
    object_number: u64,
}

#[derive(Default)]
pub struct Recent {
    /// The oldest first.
    touches: Vec<Touch>,
    /// When the line began that is running, or that has just run.
    pub line_start: u64,
    pub words: OperandWords,
}

impl Touch {
    fn new(place: Place, is_store: bool, code: &Code<'_>, state: &State) -> Self {
        Self {
            place,
            size: code.sizes[place.ty],
            is_store,
            time: state.time,
            object_number: place.object.map_or(0, |id| state.heap[id].number),
        }
    }

    /// Memory is used again once its call has returned, or its object has been freed.
    fn is_still_there(&self, code: &Code<'_>, state: &State) -> bool {
        let offset = self.place.offset;
        match self.place.object {
            Some(id) => state.heap.get(id).map(|it| it.number) == Some(self.object_number),
            None if self.size == 0 || offset as usize >= state.variables.len() => false,
            None => {
                let (depth, _) = state.variable_at(code, offset);
                depth.is_none_or(|depth| state.frames[depth].entered_at <= self.time)
            }
        }
    }

    /// Whether it shares a byte with the `size` bytes at `start`.
    pub fn overlaps(&self, start: Place, size: u64) -> bool {
        let [own, other] = [self.place, start].map(|place| u64::from(place.offset));
        self.place.object == start.object && own < other + size && other < own + self.size
    }
}

impl Recent {
    /// Leaves the debugger at the same moment, but before any instruction that has faulted.
    pub fn replay(debugger: &mut Debugger<'_>) -> Self {
        let now = debugger.timeline.now();
        let mut touches = Vec::new();
        let mut line_start = None;
        let words = debugger.replay_last_steps(|statements, code, state| {
            if let Some(Value::Address(place)) = state.operands.last().map(|top| top.value()) {
                touches.push(Touch::new(place, false, code, state));
            }
            if state.time == now {
                return;
            }
            if let Some(place) = state.coming_store(code) {
                touches.push(Touch::new(place, true, code, state));
            }
            let enters_line = statements.at(state.row).is_some_and(|it| it.enters_line());
            if enters_line || line_start.is_none() {
                line_start = Some(state.time);
            }
        });
        let view = debugger.view();
        touches.retain(|touch| touch.is_still_there(view.code, view.state));
        Self {
            touches,
            line_start: line_start.unwrap_or(now),
            words,
        }
    }

    /// Has a place shown as if it had just been read.
    pub fn add(&mut self, place: Place, code: &Code<'_>, state: &State) {
        self.touches.push(Touch::new(place, false, code, state));
    }

    pub fn newest_first(&self) -> impl Iterator<Item = &Touch> {
        self.touches.iter().rev()
    }

    /// Those of the line that is running, or that has just run.
    pub fn of_last_line(&self) -> impl Iterator<Item = &Touch> {
        self.newest_first()
            .take_while(|touch| touch.time >= self.line_start)
    }

    /// Whether that line has stored into any of the `size` bytes at `start`.
    pub fn has_changed(&self, start: Place, size: u64) -> bool {
        self.of_last_line()
            .any(|touch| touch.is_store && touch.overlaps(start, size))
    }
}
