//! Warns of a Name that is not its symbol's. The number decides what an instruction does, but a person reads the Name.

use std::collections::{BTreeMap, HashMap};

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lvm::symbol::{Symbol, SymbolId, SymbolKind};
use crate::source::Span;

pub struct Mention {
    pub symbol: SymbolId,
    pub name: String,
    pub span: Span,
}

pub fn check(
    mentions: &[Mention],
    symbols: &BTreeMap<SymbolId, Symbol>,
    diagnostics: &mut Diagnostics,
) {
    let mut namesakes: HashMap<&str, Vec<SymbolId>> = HashMap::new();
    for (&id, symbol) in symbols {
        namesakes.entry(&symbol.name).or_default().push(id);
    }
    for Mention { symbol, name, span } in mentions {
        let Some(meant) = symbols.get(symbol).filter(|meant| meant.name != *name) else {
            continue;
        };
        let others = namesakes.get(name.as_str()).map_or(&[][..], Vec::as_slice);
        // The handouts' `indexof` has the number of a type, and the name of the array.
        let is_a_value = |id| symbols[id].kind.value_type().is_some();
        if matches!(meant.kind, SymbolKind::Type(_)) && others.iter().any(is_a_value) {
            continue;
        }
        let advice = match others {
            [only] => format!("an interpreter goes by the number; `{name}` is symbol {only}"),
            _ => "an interpreter goes by the number, and a reader by the name".to_owned(),
        };
        let warning = Diagnostic::warning(
            *span,
            format!("symbol {symbol} is `{}`, not `{name}`", meant.name),
        )
        .label(format!("expected `{}`", meant.name))
        .also(meant.origin.span, "declared here");
        diagnostics.push(warning.help(advice));
    }
}
