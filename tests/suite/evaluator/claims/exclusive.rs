//! An exclusive formal is `restrict` in C. While its call runs, a cell that is stored in must be reached only through
//! that formal, or else never through it.

use std::cell::{Cell, RefCell};

use luca2c::internals::ir::model::Procedure;

use crate::evaluator::machine::{Machine, Step, Stop};
use crate::evaluator::memory::{Address, Value};

/// How one cell has been reached.
#[derive(Clone, Copy, Default)]
struct Uses {
    through_formal: bool,
    otherwise: bool,
    is_stored: bool,
}

/// One exclusive formal of one call.
struct Borrow {
    number: u32,
    start: usize,
    cells: Vec<Uses>,
}

#[derive(Default)]
pub struct Borrows {
    open: RefCell<Vec<Borrow>>,
    /// For each borrow that there has been, the one that its argument came through.
    parents: Vec<Option<u32>>,
    is_paused: Cell<bool>,
}

/// While this lives, what is read is read by the evaluator and not by the program.
pub struct Pause<'a>(&'a Borrows);

impl Drop for Pause<'_> {
    fn drop(&mut self) {
        self.0.is_paused.set(false);
    }
}

impl Borrows {
    pub fn pause(&self) -> Pause<'_> {
        self.is_paused.set(true);
        Pause(self)
    }

    pub fn end_all_but(&mut self, count: usize) {
        self.open.get_mut().truncate(count);
    }

    pub fn note_read(&self, address: Address) -> Step {
        if self.is_paused.get() {
            Ok(())
        } else {
            self.note(address, false)
        }
    }

    pub fn note_store(&self, address: Address) -> Step {
        self.note(address, true)
    }

    fn note(&self, address: Address, is_store: bool) -> Step {
        // A borrow has a higher number than its parent, so one walk back serves them all.
        let mut through = address.borrow;
        for borrow in self.open.borrow_mut().iter_mut().rev() {
            while let Some(later) = through.filter(|&number| number > borrow.number) {
                through = self.parents[later as usize];
            }
            let Some(uses) = borrow
                .cells
                .get_mut(address.cell.wrapping_sub(borrow.start))
            else {
                continue;
            };
            uses.through_formal |= through == Some(borrow.number);
            uses.otherwise |= through != Some(borrow.number);
            uses.is_stored |= is_store;
            if uses.through_formal && uses.otherwise && uses.is_stored {
                return Err(Stop::Undefined(
                    "a place is reached both through an exclusive formal and by another way",
                ));
            }
        }
        Ok(())
    }
}

impl Machine<'_> {
    /// Gives the number of borrows that were open before.
    pub fn borrow_exclusives(&mut self, callee: &Procedure, arguments: &mut [Value<'_>]) -> usize {
        let Borrows { open, parents, .. } = &mut self.borrows;
        let open = open.get_mut();
        let count_before = open.len();
        for (formal, argument) in callee.variables.iter().zip(arguments) {
            if let (true, Value::Address(address)) = (formal.is_exclusive, argument) {
                let number = parents.len() as u32;
                parents.push(address.borrow.replace(number));
                let size = self.shapes.size(self.program.types.inner(formal.ty));
                open.push(Borrow {
                    number,
                    start: address.cell,
                    cells: vec![Uses::default(); size],
                });
            }
        }
        count_before
    }
}
