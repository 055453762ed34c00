//! Warns of the counts, sizes, offsets and levels that would mislead an interpreter that believes them, and of
//! a missing `narrow`, which such an interpreter would not make up for.
//!
//! Any sensible layout is accepted: in words or in bytes, in any order, or with gaps. A column may be all 0, except for
//! the offsets of variables. Each number is held only against those that it is made from, so one slip draws one warning.

mod areas;
mod frames;
mod narrowing;
mod types;

use std::collections::HashMap;

use super::Module;
use super::claims::{Claim, Columns};
use super::symbol::{Symbol, SymbolId};
use super::typed::Program;
use crate::diagnostic::{Diagnostic, Diagnostics};

/// `program` is what the verifier has made of the module.
pub fn audit(module: &Module, program: &Program, diagnostics: &mut Diagnostics) {
    // A front end's own LVM claims nothing.
    if module.claims.frames.is_empty() {
        return;
    }
    let mut auditor = Auditor {
        module,
        sizes: types::scalar_sizes(module),
        object_ends: HashMap::new(),
        kinds_with_offsets: areas::kinds_with_offsets(module),
        has_warned_of_zeros: false,
        warnings: narrowing::missing_checks(module, program),
    };
    auditor.types();
    auditor.values();
    auditor.frames();
    auditor.warnings.sort_by_key(Diagnostic::span);
    for warning in auditor.warnings {
        diagnostics.push(warning);
    }
}

struct Auditor<'a> {
    module: &'a Module,
    /// Of a value of each type, in the file's own unit.
    sizes: HashMap<SymbolId, i64>,
    /// For each class, where its fields end.
    object_ends: HashMap<SymbolId, i64>,
    /// The kinds of symbol whose column of offsets is not all 0.
    kinds_with_offsets: Vec<&'static str>,
    has_warned_of_zeros: bool,
    warnings: Vec<Diagnostic>,
}

impl<'a> Auditor<'a> {
    fn symbol(&self, id: SymbolId) -> &'a Symbol {
        &self.module.symbols[&id]
    }

    fn columns(&self, id: SymbolId) -> Columns {
        self.module
            .claims
            .symbols
            .get(&id)
            .copied()
            .unwrap_or_default()
    }

    /// `harm` says what an interpreter that believes the claim would do.
    fn warn(&mut self, claim: Claim, message: String, expected: String, harm: &str) {
        let warning = Diagnostic::warning(claim.span, message)
            .label(format!("expected {expected}, found {}", claim.value))
            .help(format!("an interpreter that believes this would {harm}"));
        self.warnings.push(warning);
    }
}
