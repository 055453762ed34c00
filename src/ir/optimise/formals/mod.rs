//! Passes each formal in the cheapest way that no one can tell from the way it was declared.

mod copies;
mod results;

use crate::ir::analysis::Analyses;
use crate::ir::model::Program;

/// One analysis serves both steps, since a copy is dropped only if nothing writes to either side of it.
pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let changes = results::choose_changes(program, aliases);
    copies::drop_needless(program, aliases);
    results::apply(program, aliases, &changes);
    analyses.invalidate();
}
