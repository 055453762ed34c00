//! LVM, the hub: its model, its text form, and the verifier that turns it into a typed program.

pub mod debug;
pub mod effect;
pub mod instruction;
pub mod layout;
pub mod listing;
pub mod liveness;
pub mod print;
pub mod read;
pub mod symbol;
pub mod typed;
pub mod types;
pub mod verify;

use std::collections::BTreeMap;

use crate::source::Span;
use debug::DebugInfo;
use instruction::Op;
use symbol::{Symbol, SymbolId};

/// An LVM program as written, not yet verified.
#[derive(Clone, Debug)]
pub struct Module {
    pub symbols: BTreeMap<SymbolId, Symbol>,
    pub bodies: Vec<Body>,
    pub main: SymbolId,
    pub debug: DebugInfo,
}

/// The instructions between a `begin` and its `end`.
#[derive(Clone, Debug)]
pub struct Body {
    pub procedure: SymbolId,
    pub begin: Origin,
    pub end: Origin,
    pub code: Vec<Instruction>,
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub op: Op,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// LVM's Pos: the source line that a fault reports.
    pub line: u32,
    /// The place in the text being compiled, be that LVM or source.
    pub span: Span,
}
