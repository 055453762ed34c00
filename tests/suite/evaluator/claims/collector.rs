//! The harshest collector there could be: it collects at every safepoint, and takes every survivor for old.
//!
//! It frees nothing, but notes which objects the listed roots would not have kept. To use one is a broken claim.

use std::ops::Range;

use luca2c::internals::ir::model::{Live, Statement};

use crate::evaluator::machine::{Frame, Machine, Step, Stop};
use crate::evaluator::memory::{Address, ObjectId, Value};

pub struct Collector {
    has_barriers: bool,
    has_roots: bool,
    /// They come first in memory.
    global_cells: usize,
    /// For each object, whether every collection so far has reached it.
    is_kept: Vec<bool>,
    /// The objects from this one on have been made since the last safepoint.
    first_young: ObjectId,
    /// The cells that the last write barrier was for, if no safepoint has come since.
    remembered: Range<usize>,
}

impl Collector {
    pub fn new(passes_run: &[&str], global_cells: usize) -> Self {
        Self {
            has_barriers: passes_run.contains(&"barriers"),
            has_roots: passes_run.contains(&"roots"),
            global_cells,
            is_kept: Vec::new(),
            first_young: 0,
            remembered: 0..0,
        }
    }

    pub fn note_new_object(&mut self) {
        self.is_kept.push(true);
    }

    pub fn remember(&mut self, cells: Range<usize>) {
        self.remembered = cells;
    }

    pub fn check_alive(&self, object: Option<ObjectId>) -> Step {
        match object {
            Some(object) if !self.is_kept[object] => {
                Err(Stop::Undefined("an object is used that no root has kept"))
            }
            _ => Ok(()),
        }
    }

    pub fn check_store(&self, address: Address, value: Value<'_>) -> Step {
        self.check_alive(address.object)?;
        let is_in_old = address
            .object
            .is_some_and(|object| object < self.first_young);
        let needs_barrier = self.has_barriers && is_in_old && value.object().is_some();
        if needs_barrier && !self.remembered.contains(&address.cell) {
            return Err(Stop::Undefined(
                "a reference is stored in an old object with no write barrier",
            ));
        }
        Ok(())
    }
}

impl<'a> Machine<'a> {
    /// The C copies these references into its list before the statement starts.
    pub fn list_roots(&mut self, statement: &Statement) {
        let frame = self.frames.last_mut().unwrap();
        frame.listed.clear();
        for entry in statement.live.iter().flatten() {
            if let Live::Value(local) = *entry {
                frame.listed.push(self.memory.cells[frame.homes[local]]);
            }
        }
    }

    pub fn collect(&mut self) -> Step {
        self.collector.first_young = self.memory.objects.len();
        self.collector.remembered = 0..0;
        if !self.collector.has_roots {
            return Ok(());
        }
        let mut pending = Vec::new();
        self.add_objects_in(0..self.collector.global_cells, &mut pending)?;
        for frame in &self.frames {
            self.add_roots_of(frame, &mut pending)?;
        }
        let mut is_reached = vec![false; self.memory.objects.len()];
        while let Some(id) = pending.pop() {
            self.collector.check_alive(Some(id))?;
            if !std::mem::replace(&mut is_reached[id], true) {
                let object = &self.memory.objects[id];
                self.add_objects_in(object.start..object.start + object.size, &mut pending)?;
            }
        }
        self.collector.is_kept = is_reached;
        Ok(())
    }

    fn add_roots_of(&self, frame: &Frame<'a>, pending: &mut Vec<ObjectId>) -> Step {
        let Some(live) = frame
            .statement()
            .and_then(|statement| statement.live.as_ref())
        else {
            return Err(Stop::Undefined(
                "a collection comes during a statement that lists no roots",
            ));
        };
        pending.extend(frame.listed.iter().filter_map(|value| value.object()));
        for (local, variable) in frame.procedure.variables.iter_enumerated() {
            if variable.is_pinned || live.contains(&Live::Inside(local)) {
                let start = frame.homes[local];
                self.add_objects_in(start..start + self.shapes.size(variable.ty), pending)?;
            }
        }
        Ok(())
    }

    fn add_objects_in(&self, cells: Range<usize>, pending: &mut Vec<ObjectId>) -> Step {
        for &value in &self.memory.cells[cells] {
            if matches!(value, Value::Unset) {
                return Err(Stop::Undefined(
                    "the collector looks at a place that has not been set",
                ));
            }
            pending.extend(value.object());
        }
        Ok(())
    }
}
