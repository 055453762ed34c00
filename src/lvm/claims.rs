//! The counts, sizes and offsets that an LVM file gives. Nothing here relies on them, but other interpreters do.

use std::collections::HashMap;

use super::symbol::SymbolId;
use crate::source::Span;

/// One number, and where it is written. A column that a row lacks is 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct Claim {
    pub value: i64,
    pub span: Span,
}

impl Claim {
    pub fn given(self) -> Option<i64> {
        (self.value != 0).then_some(self.value)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Claims {
    pub symbols: HashMap<SymbolId, Columns>,
    /// From each `ProcedureSy` and each `begin`.
    pub frames: Vec<Frame>,
    /// The type and the size in each `copy`.
    pub copies: Vec<(SymbolId, Claim)>,
    pub info: Info,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Columns {
    pub level: Claim,
    pub size: Claim,
    pub offset: Claim,
    /// These two are a class's.
    pub object_size: Claim,
    pub slots: Claim,
}

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub procedure: SymbolId,
    pub formal_size: Claim,
    pub local_size: Claim,
    /// Only `begin` has these two.
    pub formal_count: Claim,
    pub local_count: Claim,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Info {
    pub globals: Claim,
    pub main: Claim,
    pub symbols: Claim,
}
