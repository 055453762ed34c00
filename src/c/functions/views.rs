//! Variables that are there only for a debugger, where the C's own would mislead.
//!
//! The storage takes another name, and the program's name goes to a pointer that is indexed as the source is:
//!
//! - A MiniLAX array may start at any index.
//! - An NQC variable whose address is taken lives in a vector on the heap.

use crate::c::code::{Code, Gap, code};
use crate::c::survey::unit::Unit;
use crate::c::text;
use crate::lvm::types::TypeId;

impl Unit<'_> {
    /// The array or vector that a variable of this type is, or holds the address of.
    fn viewed(&self, ty: TypeId) -> TypeId {
        let types = &self.program.types;
        if types.is_address(ty) {
            types.inner(ty)
        } else {
            ty
        }
    }

    /// Declares `view` as a pointer to the elements of an array or vector of the type `ty`.
    pub fn declare_view(&self, ty: TypeId, view: &str) -> Code {
        let element = self.program.types.inner(self.viewed(ty));
        self.declare(element, code!["*", view])
    }

    /// Where the element would be whose indices are all 0.
    pub fn shifted_start(&self, ty: TypeId, storage: &str) -> Code {
        let types = &self.program.types;
        let mut element = self.viewed(ty);
        let mut address = code!["(uintptr_t)", storage];
        for first in types.first_indices(ty).unwrap_or_default() {
            element = types.inner(element);
            let size = code!["sizeof(", self.type_name(element), ")"];
            address.push(code![
                Gap::BeforeOperator,
                "- (uintptr_t)",
                text::integer(first),
                " * ",
                size
            ]);
        }
        code!["(void *)", address.in_parentheses()]
    }
}
