//! What a front end knows of the source, and LVM cannot say. LVM that was read as text has none of it.

use std::collections::{HashMap, HashSet};

use super::symbol::SymbolId;
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct DebugInfo {
    /// For an array type, the source's index of its first element. In LVM that is always 0.
    pub first_indices: HashMap<SymbolId, i64>,
    /// The variables that hold only a vector, whose elements are what the source means by their name.
    pub boxed: HashSet<SymbolId>,
    /// For each place in the source that names a constant, the constant.
    pub constant_uses: HashMap<Span, SymbolId>,
    /// For a nested procedure, the procedure in whose scope it is declared.
    pub enclosing: HashMap<SymbolId, SymbolId>,
    /// For a procedure, how many instructions set up its variables before its first statement.
    pub prologues: HashMap<SymbolId, u32>,
}
