//! What a front end knows of the source, and LVM cannot say. LVM that was read as text has none of it.

use std::collections::{BTreeMap, HashMap, HashSet};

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
    /// For a procedure, the index in its code at which each statement starts, with the statement's line. A loop's test
    /// or step and the closing `END` count as statements.
    pub statements: HashMap<SymbolId, BTreeMap<usize, u32>>,
    /// The variables and formals that the source does not declare in their procedure.
    pub unnamed: HashSet<SymbolId>,
    /// For a constant of a procedure, the procedure.
    pub local_constants: HashMap<SymbolId, SymbolId>,
    /// For a variable whose elements are laid out row after row, its size in each dimension.
    pub dimensions: HashMap<SymbolId, Vec<i64>>,
    /// A pointer that may lead into the middle of a vector is that vector and an index. These are the variables that
    /// hold the first, with the second in the next variable; and the record types that hold the two.
    pub split_pointers: HashSet<SymbolId>,
}
