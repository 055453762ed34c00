//! A mark-and-sweep collector. Each mark records where the reference was found, which says why an object is alive.

use std::collections::VecDeque;

use super::code::Code;
use super::fault::Halt;
use super::heap::Object;
use super::run::Stepper;
use super::state::State;
use super::value::ObjectId;
use crate::lvm::layout::References;
use crate::lvm::typed::Storage;
use crate::lvm::types::TypeId;

pub const OUT_OF_MEMORY: &str = "Out of memory.";

/// What refers to an object.
#[derive(Clone, Copy, Debug)]
pub enum Keeper {
    /// The word at this offset of the variables.
    Variable(u32),
    /// The word at this offset of another object.
    Object(ObjectId, u32),
    OperandStack,
}

/// For each object that can be reached, the last link of a shortest path to it.
pub struct Keepers {
    by_slot: Vec<Option<Keeper>>,
    unscanned: VecDeque<ObjectId>,
}

impl Keepers {
    /// The marking phase: a breadth-first search from the roots.
    pub fn find(code: &Code<'_>, state: &State) -> Self {
        let mut keepers = Self {
            by_slot: vec![None; state.heap.slot_count()],
            unscanned: VecDeque::new(),
        };
        keepers.mark_roots(code, state);
        while let Some(id) = keepers.unscanned.pop_front() {
            let object = &state.heap[id];
            if object.ty == TypeId::STRING {
                continue;
            }
            let element = code.layout.object(code.types, object.ty);
            for index in 0..u64::from(object.length) {
                if !element.has_references() {
                    break;
                }
                each_reference(
                    code,
                    element.references,
                    index * element.size,
                    &mut |offset| {
                        let target = ObjectId::in_bits(state.word(Some(id), offset));
                        keepers.mark(target, Keeper::Object(id, offset));
                    },
                );
            }
        }
        keepers
    }

    /// `None` if the object is unreachable.
    pub fn of(&self, object: ObjectId) -> Option<Keeper> {
        self.by_slot[object.slot()]
    }

    fn mark_roots(&mut self, code: &Code<'_>, state: &State) {
        let program = code.program;
        let mut mark_variable = |frame, storage| {
            let home = state.home(code, frame, storage);
            let variable = code.variable(frame.procedure, storage);
            let references = code.layout.references_in(code.types, variable);
            each_reference(code, references, home.offset.into(), &mut |offset| {
                let target = ObjectId::in_bits(state.word(None, offset));
                self.mark(target, Keeper::Variable(offset));
            });
        };
        for global in program.globals.indices() {
            mark_variable(&state.frames[0], Storage::Global(global));
        }
        for frame in &state.frames {
            for local in program.procedures[frame.procedure].variables.indices() {
                mark_variable(frame, Storage::Local(local));
            }
        }
        for word in &state.operands {
            self.mark(word.value().object(), Keeper::OperandStack);
        }
    }

    fn mark(&mut self, object: Option<ObjectId>, keeper: Keeper) {
        if let Some(object) = object
            && self.of(object).is_none()
        {
            self.by_slot[object.slot()] = Some(keeper);
            self.unscanned.push_back(object);
        }
    }
}

/// Visits the offset of each reference in a value that lies at `start`.
fn each_reference(
    code: &Code<'_>,
    references: References,
    start: u64,
    visit: &mut impl FnMut(u32),
) {
    match references {
        References::None => {}
        References::Itself => visit(start as u32),
        References::InParts(ty) => {
            for part in &code.parts[ty] {
                for index in 0..part.count {
                    let offset = start + part.offset + index * part.stride;
                    each_reference(code, part.references, offset, visit);
                }
            }
        }
    }
}

impl Stepper<'_> {
    /// Collects if that is due, and faults if an object of this size would still not fit.
    pub(super) fn make_room(&mut self, code: &Code<'_>, size: usize) -> Result<(), Halt> {
        // Refusing this at once keeps the sums below from overflowing where `usize` has 32 bits.
        if size > self.settings.heap_limit.min(isize::MAX as usize) {
            return Err(Halt::fault(OUT_OF_MEMORY));
        }
        let left_by_the_stack = self
            .settings
            .memory_limit
            .saturating_sub(self.state.size_without_heap());
        let limit = self.settings.heap_limit.min(left_by_the_stack);
        let fits = |state: &State| state.heap.footprint + Object::footprint(size) <= limit;
        let due_at = self.state.collect_at.max(self.settings.least_growth);
        let is_due = self.state.heap.in_use + Object::padded_size(size) > due_at;
        if self.settings.collects_always || is_due || !fits(&self.state) {
            self.collect(code);
        }
        if !fits(&self.state) && self.settings.is_for_debugger {
            self.clear_dead_variables(code);
            self.collect(code);
        }
        if !fits(&self.state) {
            return Err(Halt::fault(OUT_OF_MEMORY));
        }
        Ok(())
    }

    pub(super) fn collect(&mut self, code: &Code<'_>) {
        if !self.settings.is_for_debugger {
            self.clear_dead_variables(code);
        }
        let state = &mut self.state;
        let keepers = Keepers::find(code, state);
        state.heap.sweep(|object| keepers.of(object).is_some());
        state.last_collection = Some(state.time);
        // What a deep recursion has left behind may be needed for objects.
        state.variables.shrink_to(2 * state.variables.len());
        state.frames.shrink_to(2 * state.frames.len());
        // The next collection is put off in proportion to this one's work, so that they take linear time in all.
        let work = state.heap.in_use + state.variables.len();
        state.collect_at = state
            .heap
            .in_use
            .saturating_add(work.max(self.settings.least_growth));
    }

    /// On every engine, a variable that will not be read again keeps nothing alive.
    fn clear_dead_variables(&mut self, code: &Code<'_>) {
        let state = &mut self.state;
        for depth in 0..state.frames.len() {
            let frame = state.frames[depth];
            for &storage in self.dead_variables.at(code, state.row_of(depth)) {
                let home = state.home(code, &frame, storage);
                let variable = code.variable(frame.procedure, storage);
                let references = code.layout.references_in(code.types, variable);
                each_reference(code, references, home.offset.into(), &mut |offset| {
                    state.set_word(None, offset, 0);
                });
            }
        }
    }
}
