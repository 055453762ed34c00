//! Finds the large locals that are only room to work in, as in a merge, where most calls use a few elements of many.
//!
//! Such a variable is kept from call to call, and each store notes its address. A call then zeroes only the bytes
//! between the first and the last that the call before it stored in. That is sound if every store names the variable,
//! and no second call starts meanwhile.

use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::{Place, Root};
use crate::ir::model::{Position, Procedure, Statement};
use crate::ir::walk::{Access, Walk};
use crate::lvm::typed::LocalId;
use crate::lvm::types::ProcedureId;

/// `zeroed_at` is in no loop, and comes before every mention of the variable.
pub fn is_sound(
    procedure: &Procedure,
    id: ProcedureId,
    local: LocalId,
    zeroed_at: Position,
    aliases: AliasesIn<'_>,
) -> bool {
    let recurses = |statement: &Statement| {
        statement
            .as_call()
            .is_some_and(|call| aliases.calls().may_recurse(id, call.callee))
    };
    let mut later = procedure.statements_from(zeroed_at);
    aliases.is_private(local)
        && !procedure
            .any_place(|place, access| place.as_local() == Some(local) && access == Access::Write)
        && !later.any(recurses)
}

/// Noting the addresses costs more than it saves if each element is stored again and again. That is so of a count, and
/// of an element that has more loops around it than it has indices.
pub fn is_worthwhile(procedure: &Procedure, local: LocalId) -> bool {
    let levels = Loops::new(&procedure.blocks).levels();
    procedure.positioned().all(|(position, statement)| {
        let is_element = |target: &&Place| {
            target.root == Root::Local(local) && target.operands().next().is_some()
        };
        statement.target().filter(is_element).is_none_or(|element| {
            let is_count =
                statement.any_place(|place, access| place == element && access == Access::Read);
            !is_count && levels[position.block] <= element.operands().count()
        })
    })
}
