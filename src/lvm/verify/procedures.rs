//! Declares the procedures, and settles whose each variable is.

use std::collections::HashSet;

use index_vec::IndexVec;

use super::table::Table;
use crate::diagnostic::{Checked, Diagnostic};
use crate::lvm::Body;
use crate::lvm::symbol::{Symbol, SymbolId, SymbolKind};
use crate::lvm::typed::{Procedure, Storage, Variable};
use crate::lvm::types::ProcedureId;
use crate::source::Span;

impl Table<'_> {
    pub(super) fn declare_procedures(&mut self) -> Checked<()> {
        let module = self.module;
        for body in &module.bodies {
            self.declare_procedure(body)?;
        }
        for (&id, symbol) in &module.symbols {
            if symbol.is_variable() && symbol.level == 0 && !self.variables.contains_key(&id) {
                self.claim(id, None, symbol.origin.span)?;
            }
        }
        Ok(())
    }

    fn declare_procedure(&mut self, body: &Body) -> Checked<()> {
        let symbol = self.symbol(body.procedure, body.begin.span)?;
        let SymbolKind::Procedure { formals, locals } = &symbol.kind else {
            return Err(self.wrong_kind(body.procedure, body.begin.span, "ProcedureSy"));
        };
        let index = self.procedures.next_idx();
        let span = symbol.origin.span;
        if let Some(earlier) = self.bodies.insert(body.procedure, index) {
            let error = Diagnostic::error(
                body.begin.span,
                format!("the procedure `{}` is defined twice", symbol.name),
            );
            return Err(error.also(self.procedures[earlier].begin.span, "first defined here"));
        }
        let is_main = body.procedure == self.module.main;
        if is_main && !formals.is_empty() {
            return Err(Diagnostic::error(span, "`$MAIN` cannot have formals"));
        }
        self.procedures.push(Procedure {
            name: symbol.name.clone(),
            class: None,
            begin: body.begin,
            end: body.end,
            variables: IndexVec::new(),
            formal_count: formals.len(),
            instruction_count: body.code.len(),
            blocks: IndexVec::new(),
        });

        let mut copies = Vec::new();
        for (position, &id) in (1..).zip(formals) {
            let formal = self.symbol(id, span)?;
            if let SymbolKind::Formal { number, copy, .. } = formal.kind {
                if number != position && number != 0 {
                    return Err(Diagnostic::error(
                        formal.origin.span,
                        format!("the formal `{}` has the wrong number", formal.name),
                    )
                    .label(format!("expected {position}, found {number}"))
                    .also(span, "its place in this list decides"));
                }
                copies.push((copy, &formal.name));
            }
            self.claim(id, Some(index), span)?;
        }
        for &id in locals {
            match self.symbol(id, span)? {
                local if local.is_variable() => {
                    self.claim(id, (!is_main).then_some(index), span)?
                }
                Symbol {
                    kind: SymbolKind::Type(_) | SymbolKind::Const { .. },
                    ..
                } => {}
                _ => return Err(self.wrong_kind(id, span, "VariableSy")),
            }
        }
        // The local that a formal is copied to need not be listed as well.
        let mut listed: HashSet<_> = locals.iter().copied().collect();
        for &(id, _) in &copies {
            if self
                .module
                .symbols
                .get(&id)
                .is_some_and(|copy| copy.is_variable() && copy.level > 0)
                && listed.insert(id)
            {
                self.claim(id, Some(index), span)?;
            }
        }
        // The copy is what the source means by the formal's name.
        for (id, name) in copies {
            if let Some(&(owner, Storage::Local(local))) = self.variables.get(&id)
                && owner == Some(index)
            {
                self.procedures[index].variables[local]
                    .name
                    .clone_from(name);
            }
        }
        Ok(())
    }

    fn claim(&mut self, id: SymbolId, owner: Option<ProcedureId>, listed_at: Span) -> Checked<()> {
        let Symbol {
            name, origin, kind, ..
        } = self.symbol(id, listed_at)?;
        let ty = self.value_type(kind.value_type().unwrap_or(id), origin.span)?;
        let by_reference = matches!(*kind, SymbolKind::Formal { is_var, .. } if is_var || self.types.is_aggregate(ty));
        let variable = Variable {
            name: name.clone(),
            ty,
            by_reference,
            is_boxed: self.module.debug.boxed.contains(&id),
        };
        let storage = match owner {
            Some(procedure) => Storage::Local(self.procedures[procedure].variables.push(variable)),
            None => Storage::Global(self.globals.push(variable)),
        };
        if self.variables.insert(id, (owner, storage)).is_some() {
            let error =
                Diagnostic::error(listed_at, format!("the variable `{name}` is listed twice"));
            return Err(error.help("a variable belongs to one procedure"));
        }

        Ok(())
    }
}
