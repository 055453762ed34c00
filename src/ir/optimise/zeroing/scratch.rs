//! Finds the local arrays that are only room to work in, as in a merge, where most calls use a few elements of many.
//!
//! Such an array is kept from call to call, and each store notes its index. A call then zeroes only the elements that
//! the one before it stored in. That is sound if every store names the array, and no second call starts meanwhile.

use crate::ir::analysis::aliases::AliasesIn;
use crate::ir::analysis::loops::Loops;
use crate::ir::expr::{Place, Root};
use crate::ir::model::{Position, Procedure, Statement};
use crate::ir::walk::{Access, Walk};
use crate::lvm::typed::LocalId;
use crate::lvm::types::ProcedureId;

/// `zeroed_at` is in no loop, and comes before every mention of the array.
pub fn is_sound(
    procedure: &Procedure,
    id: ProcedureId,
    array: LocalId,
    zeroed_at: Position,
    aliases: AliasesIn<'_>,
) -> bool {
    let recurses = |statement: &Statement| {
        statement
            .as_call()
            .is_some_and(|call| aliases.calls().may_recurse(id, call.callee))
    };
    let mut later = procedure.statements_from(zeroed_at);
    aliases.is_private(array)
        && !procedure
            .any_place(|place, access| place.as_local() == Some(array) && access == Access::Write)
        && !later.any(recurses)
}

/// Noting the indices costs more than it saves if elements are stored again and again, as counts or in nested loops.
pub fn is_worthwhile(procedure: &Procedure, array: LocalId) -> bool {
    let levels = Loops::new(&procedure.blocks).levels();
    let is_in_array = |place: &Place| place.root == Root::Local(array);
    let mut stores = procedure
        .positioned()
        .filter(|(_, statement)| statement.target().is_some_and(is_in_array));
    stores.all(|(position, statement)| {
        levels[position.block] <= 1
            && !statement.any_place(|place, access| is_in_array(place) && access == Access::Read)
    })
}
