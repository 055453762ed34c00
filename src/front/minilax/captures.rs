//! LVM has no nested procedures, so each takes the variables that it needs of those around it as VAR formals.

use std::collections::BTreeSet;

use super::tree::{Program, VariableId};
use crate::diagnostic::{Checked, Diagnostic};
use crate::limits::MAX_CAPTURES;

/// For each procedure, what it uses or has to pass on. Globals need no passing.
pub fn find(program: &Program<'_>) -> Checked<Vec<BTreeSet<VariableId>>> {
    let procedures = &program.procedures;
    let (mut callers, mut pending) = (vec![Vec::new(); procedures.len()], Vec::new());
    for (id, procedure) in procedures.iter().enumerate() {
        procedure
            .calls
            .iter()
            .for_each(|&callee| callers[callee].push(id));
        pending.extend(procedure.uses.iter().map(|&variable| (id, variable)));
    }
    let (mut captures, mut total) = (vec![BTreeSet::new(); procedures.len()], 0);
    while let Some((id, variable)) = pending.pop() {
        if ![0, id].contains(&program.variables[variable].owner) && captures[id].insert(variable) {
            pending.extend(callers[id].iter().map(|&caller| (caller, variable)));
            total += 1 + callers[id].len();
        }
        if total > MAX_CAPTURES {
            return Err(Diagnostic::error(
                procedures[id].name.span,
                "nested procedures use too many outer variables",
            )
            .label(format!(
                "the limit is {MAX_CAPTURES}, counting each at every call"
            )));
        }
    }
    Ok(captures)
}
