//! Where a piece of IR came from.

use crate::lvm;
use crate::lvm::types::ProcedureId;
use crate::source::Span;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// The source line that a fault reports.
    pub line: u32,
    /// The place in the text being compiled.
    pub span: Span,
    /// The LVM instruction, counted from 1 in its procedure. `begin` is 0.
    pub number: u32,
    /// The last instruction, if several tests have been joined. Otherwise it is `number`.
    pub last_number: u32,
    /// For what has been inlined, its own procedure and instruction. `line` is in that; the rest is of the call.
    pub inlined_from: Option<(ProcedureId, u32)>,
}

impl Origin {
    pub fn new(written: lvm::Origin, number: usize) -> Self {
        Self {
            line: written.line,
            span: written.span,
            number: number as u32,
            last_number: number as u32,
            inlined_from: None,
        }
    }

    /// This origin in `callee`, once that has taken the place of a call.
    pub fn inlined(self, callee: ProcedureId, call: Self) -> Self {
        Self {
            line: self.line,
            inlined_from: self.inlined_from.or(Some((callee, self.number))),
            ..call
        }
    }
}
