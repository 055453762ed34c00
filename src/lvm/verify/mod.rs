//! The verifier. A program that it accepts cannot break memory safety, because:
//!
//! 1. Every symbol that is named exists and has the kind that its use needs.
//! 2. No type contains or extends itself, and every size is within its limit.
//! 3. Each variable belongs to one procedure or is global, and is used only there.
//! 4. An override has the signature of the method that it replaces.
//! 5. Every value on the stack has one type on all paths, and each instruction gets the types it needs.
//! 6. An address comes only from a variable or a checked reference. It cannot be stored, and the stack is
//!    empty at `end`, so it never outlives what it points to.
//! 7. Control stays inside its procedure.
//!
//! What cannot be known beforehand (an index, NULL, an object's class) is left as an explicit run-time check.

mod classes;
mod flow;
mod instructions;
mod procedures;
mod stack;
mod table;
mod types;

use super::Module;
use super::layout::Layout;
use super::typed::{Program, Variable};
use crate::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::limits::MAX_DATA_BYTES;
use crate::machine::WordSize;
use crate::source::Span;
use table::Table;

pub fn verify(module: &Module, word: WordSize, diagnostics: &mut Diagnostics) -> Option<Program> {
    let mut table = diagnostics.take(Table::new(module, word))?;
    let mut findings = flow::Findings::default();
    let blocks: Vec<_> = (0..module.bodies.len())
        .filter_map(|procedure| diagnostics.take(flow::blocks(&table, procedure, &mut findings)))
        .collect();
    if diagnostics.has_errors() {
        return None;
    }
    table.types.wide_booleans = findings.wide_booleans;
    diagnostics.take(check_sizes(&table))?;

    let main = table.bodies[&module.main];
    let Table {
        types,
        globals,
        mut procedures,
        ..
    } = table;
    procedures
        .iter_mut()
        .zip(blocks)
        .for_each(|(procedure, blocks)| procedure.blocks = blocks);
    Some(Program {
        word,
        types,
        globals,
        procedures,
        main,
    })
}

/// Sizes are taken with 64-bit words, which the interpreter uses at both word sizes.
fn check_sizes(table: &Table<'_>) -> Checked<()> {
    let types = &table.types;
    let layout = Layout::new(types, WordSize::Bits64);
    let too_large = |span: Span, what: String| {
        Diagnostic::error(span, format!("{what} too large"))
            .label(format!("the limit is {} GiB", MAX_DATA_BYTES >> 30))
    };
    let size = |ty| {
        if types.class(ty).is_some() {
            layout.object(types, ty).size
        } else {
            layout.value(types, ty).size
        }
    };
    let oversized = table
        .type_ids
        .iter()
        .filter(|&(_, &ty)| size(ty) > MAX_DATA_BYTES)
        .min_by_key(|&(_, ty)| ty);
    if let Some((id, &ty)) = oversized {
        return Err(too_large(
            table.module.symbols[id].origin.span,
            format!("the type `{}` is", types[ty].name),
        ));
    }

    let size = |variable: &Variable| {
        if variable.by_reference {
            8
        } else {
            layout.value(types, variable.ty).size.next_multiple_of(8)
        }
    };
    let mut totals = std::collections::HashMap::new();
    for (id, &(owner, storage)) in &table.variables {
        let total = totals.entry(owner).or_insert(0);
        *total += size(table.variable(owner.unwrap_or_default(), storage));
        if *total > MAX_DATA_BYTES {
            let what = owner.map_or_else(
                || "the global variables are".to_owned(),
                |owner| format!("the variables of `{}` are", table.procedures[owner].name),
            );
            return Err(too_large(table.module.symbols[id].origin.span, what));
        }
    }
    Ok(())
}
