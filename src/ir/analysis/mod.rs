//! What can be known of a program without running it. An analysis changes nothing.

pub mod aliases;
pub mod budget;
pub mod calls;
pub mod dominators;
pub mod heat;
pub mod liveness;
pub mod loops;
pub mod ranges;
mod worklist;

use super::model::Program;
use aliases::Aliases;

/// The analysis that passes share. It stays true while they only move, copy or remove code.
#[derive(Default)]
pub struct Analyses {
    pub aliases: Option<Aliases>,
}

impl Analyses {
    pub fn aliases(&mut self, program: &Program) -> &Aliases {
        self.aliases.get_or_insert_with(|| Aliases::new(program))
    }

    /// For a pass that has changed where a variable lives, where an address may lead, or who calls whom.
    pub fn invalidate(&mut self) {
        self.aliases = None;
    }
}
