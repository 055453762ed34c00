//! The sizes of types, and of the values that have them.

use std::collections::HashMap;

use super::Auditor;
use crate::lvm::Module;
use crate::lvm::symbol::{SymbolId, SymbolKind, TypeDef};

/// A file that counts in bytes may still have the handouts' rows for the basic types, which count in words.
const BYTES_IN_A_WORD: [i64; 2] = [4, 8];

fn is_aggregate(kind: &SymbolKind) -> bool {
    matches!(
        kind,
        SymbolKind::Type(TypeDef::Array { .. } | TypeDef::Record { .. })
    )
}

/// For each scalar type, the least size that its own row, or a variable or field of it, gives.
pub fn scalar_sizes(module: &Module) -> HashMap<SymbolId, i64> {
    let mut sizes: HashMap<SymbolId, i64> = HashMap::new();
    for (id, columns) in &module.claims.symbols {
        let ty = match module.symbols[id].kind {
            SymbolKind::Type(_) => *id,
            SymbolKind::Variable { ty } | SymbolKind::Field { ty, .. } => ty,
            _ => continue,
        };
        if columns.size.value > 0 && !is_aggregate(&module.symbols[&ty].kind) {
            let least = sizes.entry(ty).or_insert(i64::MAX);
            *least = columns.size.value.min(*least);
        }
    }
    sizes
}

impl Auditor<'_> {
    pub(super) fn types(&mut self) {
        for (&id, symbol) in &self.module.symbols {
            match symbol.kind {
                SymbolKind::Type(TypeDef::Class { .. }) => _ = self.object_end(id),
                SymbolKind::Type(_) => _ = self.size_of(id),
                _ => {}
            }
        }
        for &(ty, claim) in &self.module.claims.copies {
            let size = self.size_of(ty);
            let is_sized = self.columns(ty).size.given().is_some();
            if claim
                .given()
                .is_some_and(|given| given < size || (is_sized && given != size))
            {
                let name = &self.symbol(ty).name;
                let message = format!("this `copy` has the wrong size for `{name}`");
                self.warn(
                    claim,
                    message,
                    size.to_string(),
                    "copy too little or too much",
                );
            }
        }
    }

    /// Checks the type the first time that it is asked about. The verifier has bounded the depth of this recursion.
    pub(super) fn size_of(&mut self, ty: SymbolId) -> i64 {
        if let Some(&known) = self.sizes.get(&ty) {
            return known;
        }
        let needed = match &self.symbol(ty).kind {
            &SymbolKind::Type(TypeDef::Array { count, element }) => {
                self.array(ty, count as i64, element)
            }
            SymbolKind::Type(TypeDef::Record { fields }) => self.record(ty, fields),
            _ => 1,
        };
        let size = self.columns(ty).size.given().unwrap_or(needed).max(0);
        self.sizes.insert(ty, size);
        size
    }

    fn array(&mut self, ty: SymbolId, count: i64, element: SymbolId) -> i64 {
        let each = self.size_of(element);
        let needed = count.saturating_mul(each);
        let claim = self.columns(ty).size;
        let is_scalar = !is_aggregate(&self.symbol(element).kind);
        let is_known = is_scalar || self.columns(element).size.given().is_some();
        let is_bytes = self.size_of(SymbolId::INTEGER) > 1;
        let suits = |size: i64| {
            let is_in_bytes = |bytes: &i64| is_scalar && each == 1 && size == count * bytes;
            let is_padded = is_bytes && size > needed && size - needed < 8 && size % 4 == 0;
            size == needed
                || is_padded
                || BYTES_IN_A_WORD.iter().any(is_in_bytes)
                || (!is_known && size > needed)
        };
        if claim.given().is_some_and(|size| !suits(size)) {
            let message = format!(
                "the array type `{}` has the wrong size",
                self.symbol(ty).name
            );
            let expected = format!("{needed}, for {count} elements of size {each}");
            self.warn(
                claim,
                message,
                expected,
                "look for elements in the wrong places",
            );
        }
        needed
    }

    fn record(&mut self, ty: SymbolId, fields: &[SymbolId]) -> i64 {
        let needed = self.area(fields).end;
        let claim = self.columns(ty).size;
        if claim.given().is_some_and(|size| size < needed) {
            let message = format!(
                "the record type `{}` is too small for its fields",
                self.symbol(ty).name
            );
            self.warn(
                claim,
                message,
                format!("at least {needed}"),
                "let the last field overwrite what follows the record",
            );
        }
        needed
    }

    /// Checks a class the first time that it is asked about.
    fn object_end(&mut self, class: SymbolId) -> i64 {
        let SymbolKind::Type(TypeDef::Class { members, parent }) = &self.symbol(class).kind else {
            return 0;
        };
        if let Some(&known) = self.object_ends.get(&class) {
            return known;
        }
        let name = &self.symbol(class).name;
        let inherited = self.object_end(*parent);
        let is_field = |&id: &SymbolId| matches!(self.symbol(id).kind, SymbolKind::Field { .. });
        let fields: Vec<_> = members.iter().copied().filter(is_field).collect();
        let own = self.area(&fields);
        let mut end = inherited.saturating_add(own.end);
        if let Some(first) = own.first {
            end = own.end.max(inherited);
            let offset = self.columns(first).offset;
            if offset.value < inherited {
                let message = format!(
                    "`{}` overlaps a field that `{name}` inherits",
                    self.symbol(first).name
                );
                self.warn(
                    offset,
                    message,
                    format!("an offset of at least {inherited}"),
                    "change both with one store",
                );
            }
        }
        let size = self.columns(class).object_size;
        if size.given().is_some_and(|size| size < end) {
            let message = format!("an object of class `{name}` is too small for its fields");
            self.warn(
                size,
                message,
                format!("at least {end}"),
                "let the last field overwrite the next object",
            );
        }
        self.slots(class, members);
        self.object_ends.insert(class, end);
        end
    }

    fn slots(&mut self, class: SymbolId, members: &[SymbolId]) {
        let slot_after = |&id: &SymbolId| match self.symbol(id).kind {
            SymbolKind::Method { slot, .. } => i64::from(slot) + 1,
            _ => 0,
        };
        let needed = members.iter().map(slot_after).max().unwrap_or(0);
        let claim = self.columns(class).slots;
        if claim.given().is_some_and(|slots| slots < needed) {
            let message = format!(
                "the class `{}` has too few slots for its methods",
                self.symbol(class).name
            );
            self.warn(
                claim,
                message,
                format!("at least {needed}"),
                "make its template too short",
            );
        }
    }

    /// The size of each variable and field, against that of its type.
    pub(super) fn values(&mut self) {
        for (&id, symbol) in &self.module.symbols {
            let (SymbolKind::Variable { ty } | SymbolKind::Field { ty, .. }) = symbol.kind else {
                continue;
            };
            let needed = self.size_of(ty);
            let claim = self.columns(id).size;
            if claim.given().is_some_and(|size| size < needed) {
                let message = format!("the size of `{}` is too small for its type", symbol.name);
                let expected = format!("{needed}, the size of `{}`", self.symbol(ty).name);
                self.warn(claim, message, expected, "set aside too little room for it");
            }
        }
    }
}
