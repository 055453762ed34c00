//! LVM, the hub: its model, its text form, and the verifier that turns it into a typed program.

pub mod audit;
pub mod claims;
pub mod debug;
pub mod effect;
pub mod instruction;
pub mod layout;
pub mod listing;
pub mod liveness;
pub mod meanings;
pub mod positions;
pub mod print;
pub mod read;
pub mod references;
pub mod symbol;
pub mod tally;
pub mod typed;
pub mod types;
pub mod verify;

use std::collections::{BTreeMap, BTreeSet};

use crate::source::Span;
use claims::Claims;
use debug::DebugInfo;
use instruction::Op;
use symbol::{Symbol, SymbolId, SymbolKind};

/// An LVM program as written, not yet verified.
#[derive(Clone, Debug)]
pub struct Module {
    pub symbols: BTreeMap<SymbolId, Symbol>,
    pub bodies: Vec<Body>,
    pub main: SymbolId,
    pub debug: DebugInfo,
    pub claims: Claims,
}

impl Module {
    /// The variables of each procedure that has code, without its formals. Those of `$MAIN` are the globals. A global,
    /// and the copy of a formal, need not be in a procedure's list.
    pub fn variables_by_procedure(&self) -> BTreeMap<SymbolId, Vec<SymbolId>> {
        let mut seen = BTreeSet::new();
        let mut is_new_variable = |id: &SymbolId| {
            self.symbols.get(id).is_some_and(Symbol::is_variable) && seen.insert(*id)
        };
        let copy_of = |formal: &SymbolId| match self.symbols[formal].kind {
            SymbolKind::Formal { copy, .. } => self
                .symbols
                .get(&copy)
                .filter(|it| it.level > 0)
                .map(|_| copy),
            _ => None,
        };
        let mut found = BTreeMap::new();
        for body in &self.bodies {
            let (formals, locals) = self.symbols[&body.procedure].kind.formals_and_locals();
            let own = locals
                .iter()
                .copied()
                .chain(formals.iter().filter_map(copy_of));
            found.insert(
                body.procedure,
                Vec::from_iter(own.filter(&mut is_new_variable)),
            );
        }
        let at_level_0 = self.symbols.iter().filter(|(_, symbol)| symbol.level == 0);
        let unlisted = at_level_0.map(|(&id, _)| id).filter(is_new_variable);
        found.entry(self.main).or_default().extend(unlisted);
        found
    }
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
