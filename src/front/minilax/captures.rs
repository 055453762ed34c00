//! LVM has no nested procedures, so each takes the variables that it needs of those around it as VAR formals.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use super::tree::{ProcedureId, Program, VariableId};
use crate::diagnostic::{Checked, Diagnostic};
use crate::limits::MAX_CAPTURES;

/// For each procedure, what it uses or has to pass on. Globals need no passing.
pub type Captures = IndexVec<ProcedureId, BTreeSet<VariableId>>;

pub fn find(program: &Program<'_>) -> Checked<Captures> {
    let procedures = &program.procedures;
    let mut callers: IndexVec<ProcedureId, Vec<ProcedureId>> =
        index_vec![Vec::new(); procedures.len()];
    let mut pending = Vec::new();
    for (id, procedure) in procedures.iter_enumerated() {
        for &callee in &procedure.calls {
            callers[callee].push(id);
        }
        pending.extend(procedure.uses.iter().map(|&variable| (id, variable)));
    }
    let mut captures: Captures = index_vec![BTreeSet::new(); procedures.len()];
    let mut total = 0;
    while let Some((id, variable)) = pending.pop() {
        let owner = program.variables[variable].owner;
        if owner == ProcedureId::PROGRAM || owner == id || !captures[id].insert(variable) {
            continue;
        }
        pending.extend(callers[id].iter().map(|&caller| (caller, variable)));
        total += 1 + callers[id].len();
        if total > MAX_CAPTURES {
            let error = Diagnostic::error(
                procedures[id].name.span,
                "nested procedures use too many outer variables",
            );
            return Err(error.label(format!(
                "the limit is {MAX_CAPTURES}, counting each at every call"
            )));
        }
    }
    Ok(captures)
}
