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

mod blame;
mod classes;
mod flow;
mod instructions;
mod procedures;
mod stack;
mod table;
mod trail;
mod types;

use std::collections::HashMap;

use super::Module;
use super::layout::Layout;
use super::typed::Program;
use crate::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::limits::MAX_DATA_BYTES;
use crate::machine::WordSize;
use crate::source::Span;
use table::Table;
pub use trail::known_stacks;

pub fn verify(module: &Module, word: WordSize, diagnostics: &mut Diagnostics) -> Option<Program> {
    let mut table = diagnostics.take(Table::new(module, word))?;
    let mut findings = flow::Findings::default();
    for id in table.procedures.indices() {
        let blocks = diagnostics.take(flow::blocks(&table, id, &mut findings));
        table.procedures[id].blocks = blocks.unwrap_or_default();
    }
    if diagnostics.has_errors() {
        return None;
    }
    table.types.wide_booleans = findings.wide_booleans;
    diagnostics.take(check_sizes(&table))?;
    Some(Program {
        word,
        main: table.bodies[&module.main],
        types: table.types,
        globals: table.globals,
        procedures: table.procedures,
        type_ids: table.type_ids,
        variable_ids: table.variables,
    })
}

/// Sizes are taken with 64-bit words, which the interpreter uses at both word sizes.
fn check_sizes(table: &Table<'_>) -> Checked<()> {
    let layout = Layout::new(&table.types, WordSize::Bits64);
    check_type_sizes(table, &layout)?;
    check_variable_sizes(table, &layout)
}

fn too_large(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{what} too large"))
        .label(format!("the limit is {} GiB", MAX_DATA_BYTES >> 30))
}

fn check_type_sizes(table: &Table<'_>, layout: &Layout) -> Checked<()> {
    let types = &table.types;
    let size = |ty| {
        if types.is_class(ty) {
            layout.object(types, ty).size
        } else {
            layout.value(types, ty).size
        }
    };
    let oversized = table
        .type_ids
        .iter()
        .filter(|&(_, &ty)| size(ty) > MAX_DATA_BYTES);
    // The first is the cause: the others may be large only because they contain it.
    let Some((id, &ty)) = oversized.min_by_key(|&(_, ty)| ty) else {
        return Ok(());
    };
    let what = format!("the type `{}` is", types[ty].name);
    Err(too_large(table.module.symbols[id].origin.span, &what))
}

fn check_variable_sizes(table: &Table<'_>, layout: &Layout) -> Checked<()> {
    let main = table.bodies[&table.module.main];
    let mut totals = HashMap::new();
    for (id, &(owner, storage)) in &table.variables {
        let variable = table.variable(owner.unwrap_or(main), storage);
        let size = layout
            .value(&table.types, variable.ty)
            .size
            .next_multiple_of(8);
        let total = totals.entry(owner).or_insert(0);
        *total += if variable.by_reference { 8 } else { size };
        if *total > MAX_DATA_BYTES {
            let what = match owner {
                Some(owner) => format!("the variables of `{}` are", table.procedures[owner].name),
                None => "the global variables are".to_owned(),
            };
            return Err(too_large(table.module.symbols[id].origin.span, &what));
        }
    }
    Ok(())
}
