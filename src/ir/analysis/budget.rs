//! A limit on the work of an analysis, which keeps the time of a translation in proportion to the program.
//!
//! Work is counted in steps, and not in seconds, so the same program always gives the same C.

use std::cell::Cell;
use std::rc::Rc;

pub struct Budget {
    allowed: usize,
    spent: Cell<usize>,
    /// A larger budget that every step is also charged to.
    outer: Option<Rc<Budget>>,
}

impl Budget {
    pub fn new(allowed: usize) -> Self {
        Self {
            allowed,
            spent: Cell::new(0),
            outer: None,
        }
    }

    pub fn within(outer: &Rc<Budget>, allowed: usize) -> Self {
        Self {
            outer: Some(Rc::clone(outer)),
            ..Self::new(allowed)
        }
    }

    /// Counts some steps, and tells whether they could still be afforded.
    pub fn spend(&self, steps: usize) -> bool {
        self.spent.set(self.spent.get() + steps);
        self.outer.iter().for_each(|outer| _ = outer.spend(steps));
        !self.is_spent()
    }

    pub fn is_spent(&self) -> bool {
        self.spent.get() > self.allowed
    }

    /// Starts again from nothing, and gives the steps that had been counted.
    pub fn renew(&self) -> usize {
        self.spent.take()
    }
}
