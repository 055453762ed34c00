//! Where a piece of IR came from.

use crate::lvm;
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
}

impl Origin {
    pub fn new(written: lvm::Origin, number: usize) -> Self {
        Self {
            line: written.line,
            span: written.span,
            number: number as u32,
            last_number: number as u32,
        }
    }
}
