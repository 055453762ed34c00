//! An *area* is memory that some symbols share out by their offsets: a record, the globals, or a part of a frame.

use super::Auditor;
use crate::diagnostic::Diagnostic;
use crate::lvm::Module;
use crate::lvm::claims::Columns;
use crate::lvm::symbol::{SymbolId, SymbolKind};

/// Without offsets, an area starts at 0 and has no gaps.
pub struct Area {
    pub start: i64,
    pub end: i64,
    /// The symbol at the start, if there are offsets.
    pub first: Option<SymbolId>,
}

impl Area {
    /// The size that it needs, if offsets count from `base`. Negative ones count back from there.
    pub fn size_from(&self, base: i64) -> i64 {
        self.end.saturating_sub(self.start.min(base))
    }
}

pub fn kinds_with_offsets(module: &Module) -> Vec<&'static str> {
    let mut kinds = Vec::new();
    for (id, columns) in &module.claims.symbols {
        let kind = module.symbols[id].kind.keyword();
        if columns.offset.given().is_some() && !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    kinds
}

impl Auditor<'_> {
    /// How much room a symbol takes. A formal holds a scalar or an address, whatever its type.
    fn extent(&mut self, id: SymbolId) -> i64 {
        let usual = match self.symbol(id).kind {
            SymbolKind::Formal { .. } => 1,
            ref kind => kind.value_type().map_or(0, |ty| self.size_of(ty)),
        };
        self.columns(id).size.given().unwrap_or(usual).max(0)
    }

    /// Measures the area that these symbols share, and warns of any that overlap.
    pub(super) fn area(&mut self, members: &[SymbolId]) -> Area {
        // The handouts let formals and fields go without offsets, but tell an interpreter to use those of variables.
        let has_offset = |&id: &SymbolId| {
            let kind = &self.symbol(id).kind;
            matches!(kind, SymbolKind::Variable { .. })
                || self.kinds_with_offsets.contains(&kind.keyword())
        };
        let mut placed: Vec<_> = members.iter().copied().filter(has_offset).collect();
        placed.sort_by_key(|&id| self.columns(id).offset.value);
        let Some(&first) = placed.first() else {
            let extents = members.iter().map(|&id| self.extent(id));
            return Area {
                start: 0,
                end: extents.fold(0, i64::saturating_add),
                first: None,
            };
        };
        let start = self.columns(first).offset.value;
        let mut end = start;
        let mut farthest = first;
        for id in placed {
            let offset = self.columns(id).offset.value;
            if offset < end {
                self.warn_of_overlap(id, farthest, end);
            }
            let own_end = offset.saturating_add(self.extent(id));
            if own_end > end {
                end = own_end;
                farthest = id;
            }
        }
        Area {
            start,
            end,
            first: Some(first),
        }
    }

    fn warn_of_overlap(&mut self, id: SymbolId, earlier: SymbolId, end: i64) {
        let [name, other] = [id, earlier].map(|id| &self.symbol(id).name);
        let Columns { offset, size, .. } = self.columns(id);
        let keyword = self.symbol(id).kind.keyword();
        let are_all_zero = !self.kinds_with_offsets.contains(&keyword);
        let mut message = format!("`{name}` overlaps `{other}`");
        if are_all_zero {
            // That is one slip, however many variables there are.
            if self.has_warned_of_zeros {
                return;
            }
            self.has_warned_of_zeros = true;
            message = format!("every variable has offset 0, so {message}");
        }
        let mut warning = Diagnostic::warning(offset.span, message)
            .label(format!(
                "expected an offset of at least {end}, found {}",
                offset.value
            ))
            .also(
                self.columns(earlier).offset.span,
                format!("`{other}` starts here"),
            )
            .help("an interpreter that believes these offsets would change both with one store");
        // LVM that is written by hand for lucax may leave out the whole layout.
        if are_all_zero && size.given().is_none() {
            warning = warning.for_checks_only();
        }
        self.warnings.push(warning);
    }
}
