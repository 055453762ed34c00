//! Numbers the classes and builds their method tables.

use std::collections::{BTreeMap, HashMap};

use index_vec::IndexVec;

use super::table::Table;
use crate::diagnostic::{Checked, Diagnostic};
use crate::limits::MAX_METHOD_SLOTS;
use crate::lvm::symbol::{Symbol, SymbolId, SymbolKind, TypeDef};
use crate::lvm::typed::Variable;
use crate::lvm::types::{MethodSlot, ProcedureId, Shape, TypeId};

/// LVM's slot numbers may have gaps. This maps them to places in a class's table.
type Slots = BTreeMap<u32, MethodSlot>;

impl Table<'_> {
    /// Numbers the class tree in preorder, relying on a parent coming before its children.
    pub(super) fn number_classes(&mut self) {
        let links: Vec<_> = self
            .types
            .classes()
            .filter_map(|(id, class)| Some((id, class.parent?)))
            .collect();
        let mut descendants: HashMap<TypeId, u32> = HashMap::new();
        for &(class, parent) in links.iter().rev() {
            let family = 1 + descendants.get(&class).unwrap_or(&0);
            *descendants.entry(parent).or_default() += family;
        }
        let mut next_free = HashMap::from([(TypeId::OBJECT, 0)]);
        for (id, parent) in std::iter::once((TypeId::OBJECT, TypeId::OBJECT)).chain(links) {
            let Shape::Class(class) = &mut self.types[id].shape else {
                continue;
            };
            class.descendants = descendants.get(&id).copied().unwrap_or(0);
            class.number = next_free[&parent];
            next_free.insert(parent, class.number + 1 + class.descendants);
            next_free.insert(id, class.number + 1);
        }
    }

    pub(super) fn declare_methods(&mut self) -> Checked<()> {
        let symbols_by_type: BTreeMap<_, _> =
            self.type_ids.iter().map(|(&id, &ty)| (ty, id)).collect();
        let mut slots_by_class = HashMap::from([(TypeId::OBJECT, Slots::new())]);
        let mut total = 0;
        for (class, id) in symbols_by_type {
            let Symbol {
                kind: SymbolKind::Type(TypeDef::Class { members, .. }),
                origin,
                ..
            } = &self.module.symbols[&id]
            else {
                continue;
            };
            let Some(parent) = self.types.parent(class) else {
                continue;
            };
            let mut slots = slots_by_class[&parent].clone();
            let methods = self.method_table(
                class,
                self.types.methods(parent).to_vec(),
                members,
                &mut slots,
            )?;
            total += methods.len();
            if total > MAX_METHOD_SLOTS {
                return Err(
                    Diagnostic::error(origin.span, "the classes have too many methods").label(
                        format!("the limit is {MAX_METHOD_SLOTS} in all, inherited ones included"),
                    ),
                );
            }
            slots_by_class.insert(class, slots);
            if let Shape::Class(class) = &mut self.types[class].shape {
                class.methods = methods;
            }
        }
        Ok(())
    }

    fn method_table(
        &mut self,
        class: TypeId,
        mut table: IndexVec<MethodSlot, ProcedureId>,
        members: &[SymbolId],
        slots: &mut Slots,
    ) -> Checked<IndexVec<MethodSlot, ProcedureId>> {
        let mut own = HashMap::new();
        for &id in members {
            let symbol = &self.module.symbols[&id];
            let span = symbol.origin.span;
            let SymbolKind::Method {
                slot, procedure, ..
            } = &symbol.kind
            else {
                continue;
            };
            if let Some(earlier) = own.insert(slot, span) {
                let error =
                    Diagnostic::error(span, format!("two methods of one class have slot {slot}"));
                return Err(error.also(earlier, "the other one"));
            }
            let procedure = self.procedure(*procedure, span)?;
            self.check_self(class, procedure, symbol)?;
            self.procedures[procedure].class.get_or_insert(class);

            let place = *slots.entry(*slot).or_insert(table.next_idx());
            match table.get_mut(place) {
                Some(inherited) => {
                    self.check_override(*inherited, procedure, symbol)?;
                    *inherited = procedure;
                }
                None => {
                    table.push(procedure);
                }
            }
            self.methods.insert(id, (class, place));
        }
        Ok(table)
    }

    fn check_self(&self, class: TypeId, procedure: ProcedureId, method: &Symbol) -> Checked<()> {
        match self.procedures[procedure].formals().first() {
            Some(first) if !first.by_reference && self.types.extends(class, first.ty) => Ok(()),
            _ => Err(Diagnostic::error(
                method.origin.span,
                format!("the method `{}` has no proper SELF", method.name),
            )
            .label(format!(
                "expected a first formal of type `{}`, passed by value",
                self.types[class].name
            ))),
        }
    }

    fn check_override(
        &self,
        inherited: ProcedureId,
        own: ProcedureId,
        method: &Symbol,
    ) -> Checked<()> {
        let formals = |procedure: ProcedureId| self.procedures[procedure].formals().iter().skip(1);
        let key = |formal: &Variable| (formal.ty, formal.by_reference);
        if formals(inherited).map(key).eq(formals(own).map(key)) {
            return Ok(());
        }
        let shown = |procedure| {
            let show = |formal: &Variable| {
                format!(
                    "{}{}",
                    if formal.by_reference { "VAR " } else { "" },
                    self.types[formal.ty].name
                )
            };
            formals(procedure).map(show).collect::<Vec<_>>().join("; ")
        };
        Err(Diagnostic::error(
            method.origin.span,
            format!(
                "`{}` overrides a method with another signature",
                method.name
            ),
        )
        .label(format!(
            "expected ({}), found ({})",
            shown(inherited),
            shown(own)
        )))
    }
}
