//! Marks the formals that are the only way to what they lead to, which become `restrict` in C.
//!
//! The alias analysis says which those are. A formal that leads to references is left out, since the collector
//! reads those by another way.
//!
//! ```text
//! procedure Add(a: &Row, b: &Row)     =>     procedure Add(exclusive a: &Row, exclusive b: &Row)
//! ```

use std::collections::HashSet;

use crate::ir::analysis::Analyses;
use crate::ir::model::Program;
use crate::lvm::layout::Layout;

pub fn run(program: &mut Program, analyses: &mut Analyses) {
    let aliases = analyses.aliases(program);
    let layout = Layout::new(&program.types, program.word);
    for id in program.running_ids() {
        let types = &program.types;
        let procedure = &mut program.procedures[id];
        // A tail call that has become a loop sets the formals.
        let set: HashSet<_> = procedure
            .statements()
            .filter_map(|statement| statement.target()?.as_local())
            .collect();
        for formal in procedure.formals().filter(|formal| !set.contains(formal)) {
            let variable = &mut procedure.variables[formal];
            variable.is_exclusive = types.is_address(variable.ty)
                && !layout
                    .value(types, types.inner(variable.ty))
                    .has_references()
                && aliases.within(id).is_exclusive(formal);
        }
    }
}
