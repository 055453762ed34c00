//! What can be known of a program without running it. An analysis changes nothing.

pub mod aliases;
pub mod budget;
pub mod calls;
pub mod dominators;
pub mod heat;
pub mod induction;
pub mod liveness;
pub mod loops;
pub mod ranges;
mod worklist;

use std::cell::OnceCell;

use super::model::Program;
use aliases::Aliases;
use ranges::{Ranges, Solution};

/// What the passes share. Each part is worked out when it is first needed, and stays true while passes only move, copy
/// or remove code.
#[derive(Default)]
pub struct Analyses {
    aliases: OnceCell<Aliases>,
    summaries: OnceCell<Solution>,
}

impl Analyses {
    pub fn aliases(&self, program: &Program) -> &Aliases {
        self.aliases.get_or_init(|| Aliases::new(program))
    }

    pub fn ranges<'a>(&'a self, program: &'a Program) -> Ranges<'a> {
        let aliases = self.aliases(program);
        let solution = self
            .summaries
            .get_or_init(|| Solution::new(program, aliases));
        Ranges {
            program,
            aliases,
            solution,
        }
    }

    /// For a pass that has changed where a variable lives, where an address may lead, or who calls whom.
    pub fn invalidate(&mut self) {
        *self = Self::default();
    }
}
