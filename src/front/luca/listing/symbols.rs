//! `-L sem`: the symbol table.

use crate::front::builder::Builder;
use crate::lvm::print::constant;
use crate::lvm::symbol::{SymbolId, SymbolKind, TypeDef};

pub fn table(symbols: &Builder<'_>) -> String {
    let rows = symbols.symbols.range(SymbolId::MAIN..).map(|(id, symbol)| {
        let (kind, details) = describe(symbols, &symbol.kind);
        let row = format!(
            "{:>6} {:>5} {:>6}  {:<14} {kind:<10} {details}",
            id.0, symbol.origin.line, symbol.level, symbol.name
        );
        row.trim_end().to_owned() + "\n"
    });
    std::iter::once("number  line  level  name           kind       details\n".to_owned())
        .chain(rows)
        .collect()
}

fn describe(symbols: &Builder<'_>, kind: &SymbolKind) -> (&'static str, String) {
    let name = |id: &SymbolId| symbols.name(*id);
    let names = |ids: &[SymbolId]| ids.iter().map(name).collect::<Vec<_>>().join(", ");
    match kind {
        SymbolKind::Variable { ty } | SymbolKind::Temp { ty } => ("variable", name(ty).to_owned()),
        SymbolKind::Const { ty, value } => {
            ("constant", format!("{} = {}", name(ty), constant(value)))
        }
        SymbolKind::Enum { ty, value } => ("constant", format!("{} = {value}", name(ty))),
        SymbolKind::Formal { ty, is_var, .. } => (
            "formal",
            format!("{}{}", if *is_var { "VAR " } else { "" }, name(ty)),
        ),
        SymbolKind::Field { ty, parent } => ("field", format!("{}, in {}", name(ty), name(parent))),
        SymbolKind::Procedure { formals, locals } => (
            "procedure",
            format!("formals ({}), locals ({})", names(formals), names(locals)),
        ),
        SymbolKind::Method {
            slot,
            procedure,
            parent,
        } => (
            "method",
            format!("slot {slot} of {}, procedure {procedure}", name(parent)),
        ),
        SymbolKind::Type(TypeDef::Array { count, element }) => {
            ("type", format!("ARRAY {count} OF {}", name(element)))
        }
        SymbolKind::Type(TypeDef::Record { fields }) => {
            ("type", format!("RECORD [{}]", names(fields)))
        }
        SymbolKind::Type(TypeDef::Ref { target }) => ("type", format!("REF {}", name(target))),
        SymbolKind::Type(TypeDef::Class { members, parent }) => (
            "type",
            format!("CLASS EXTENDS {} [{}]", name(parent), names(members)),
        ),
        SymbolKind::Type(_) => ("type", String::new()),
    }
}
