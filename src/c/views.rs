//! Variables that are there only for a debugger, where the C's own would mislead.
//!
//! The storage takes another name, and the program's name goes to a pointer that is indexed as the source is:
//!
//! - A MiniLAX array may start at any index. Its type's name says which.
//! - An NQC variable whose address is taken lives in a vector on the heap.

use crate::ir::model::{Operation, Procedure, Statement, StatementKind};
use crate::lvm::typed::LocalId;
use crate::lvm::types::TypeId;

use super::unit::Unit;

/// The named local that a statement makes the vector of.
pub fn housed_by(statement: &Statement, procedure: &Procedure) -> Option<LocalId> {
    let StatementKind::Compute {
        target,
        operation: Operation::NewVector { .. },
    } = &statement.kind
    else {
        return None;
    };
    let local = target.as_local()?;
    let variable = &procedure.variables[local];
    (!variable.is_temporary() && variable.global.is_none()).then_some(local)
}

impl Unit<'_> {
    /// Declares `view` as a pointer to the elements of an array or vector of the type `ty`.
    pub fn declare_view(&self, ty: TypeId, view: &str) -> String {
        let types = &self.program.types;
        let whole = if types.is_address(ty) {
            types.inner(ty)
        } else {
            ty
        };
        self.declare(types.inner(whole), &format!("*{view}"))
    }

    /// Where the element would be whose indices are all 0.
    pub fn shifted_start(&self, ty: TypeId, storage: &str) -> String {
        let types = &self.program.types;
        let mut array = if types.is_address(ty) {
            types.inner(ty)
        } else {
            ty
        };
        let mut text = format!("(void *)((uintptr_t){storage}");
        for low in types.lower_bounds(ty).unwrap_or_default() {
            array = types.inner(array);
            text += &format!(
                " - (uintptr_t){} * sizeof({})",
                super::text::integer(low),
                self.type_name(array)
            );
        }
        text + ")"
    }
}
