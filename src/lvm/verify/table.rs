//! The symbol table with every reference resolved.

use std::collections::{BTreeMap, HashMap};

use index_vec::IndexVec;

use crate::diagnostic::{Checked, Diagnostic};
use crate::lvm::symbol::{Symbol, SymbolId, SymbolKind};
use crate::lvm::typed::{GlobalId, Procedure, Storage, Variable};
use crate::lvm::types::{FieldId, MethodSlot, ProcedureId, TypeId, Types};
use crate::lvm::{Body, Module};
use crate::machine::WordSize;
use crate::source::Span;

pub struct Table<'a> {
    pub module: &'a Module,
    pub word: WordSize,
    pub types: Types,
    pub globals: IndexVec<GlobalId, Variable>,
    pub procedures: IndexVec<ProcedureId, Procedure>,
    pub type_ids: BTreeMap<SymbolId, TypeId>,
    /// Each field's record or class, and its index there.
    pub fields: HashMap<SymbolId, (TypeId, FieldId)>,
    /// Each method's class, and its slot there.
    pub methods: HashMap<SymbolId, (TypeId, MethodSlot)>,
    pub bodies: HashMap<SymbolId, ProcedureId>,
    /// Each variable's procedure, unless it is global.
    pub variables: BTreeMap<SymbolId, (Option<ProcedureId>, Storage)>,
}

impl<'a> Table<'a> {
    pub fn new(module: &'a Module, word: WordSize) -> Checked<Self> {
        let mut table = Self {
            module,
            word,
            types: Types::default(),
            globals: IndexVec::new(),
            procedures: IndexVec::new(),
            type_ids: BTreeMap::new(),
            fields: HashMap::new(),
            methods: HashMap::new(),
            bodies: HashMap::new(),
            variables: BTreeMap::new(),
        };
        table.check_references()?;
        table.declare_types()?;
        table.number_classes();
        table.declare_procedures()?;
        table.declare_methods()?;
        Ok(table)
    }

    /// Checks the references that must hold even in a symbol that the program never uses.
    fn check_references(&self) -> Checked<()> {
        for symbol in self.module.symbols.values() {
            let span = symbol.origin.span;
            if let Some(ty) = symbol.kind.value_type() {
                self.any_type(ty, span)?;
            }
            if let SymbolKind::Procedure { formals, locals } = &symbol.kind {
                for &id in formals {
                    self.of_form(id, span, &["FormalSy"])?;
                }
                for &id in locals {
                    self.symbol(id, span)?;
                }
            }
        }
        Ok(())
    }

    pub fn symbol(&self, id: SymbolId, used_at: Span) -> Checked<&'a Symbol> {
        let missing =
            || Diagnostic::error(used_at, format!("symbol {id} is not in the symbol table"));
        self.module.symbols.get(&id).ok_or_else(missing)
    }

    pub fn wrong_kind(&self, id: SymbolId, used_at: Span, expected: &str) -> Diagnostic {
        let symbol = match self.symbol(id, used_at) {
            Ok(symbol) => symbol,
            Err(missing) => return missing,
        };
        let found = format!("the {} `{}`", symbol.kind.form(), symbol.name);
        Diagnostic::error(used_at, format!("symbol {id} is of the wrong kind"))
            .label(format!("expected {expected}, found {found}"))
            .also(symbol.origin.span, "declared here")
    }

    /// A symbol whose kind, or kind of type, is one of `forms`.
    pub fn of_form(&self, id: SymbolId, used_at: Span, forms: &[&str]) -> Checked<&'a Symbol> {
        let symbol = self.symbol(id, used_at)?;
        if forms.contains(&symbol.kind.form()) || forms.contains(&symbol.kind.keyword()) {
            return Ok(symbol);
        }
        Err(self.wrong_kind(id, used_at, &forms.join(" or ")))
    }

    pub fn any_type(&self, id: SymbolId, used_at: Span) -> Checked<()> {
        self.of_form(id, used_at, &["TypeSy"]).map(drop)
    }

    /// A type that values can have, which `$NOTYPE` and `$ADDRESS` are not.
    pub fn value_type(&self, id: SymbolId, used_at: Span) -> Checked<TypeId> {
        self.type_ids
            .get(&id)
            .copied()
            .ok_or_else(|| self.wrong_kind(id, used_at, "a type that holds values"))
    }

    pub fn type_of_form(&self, id: SymbolId, used_at: Span, forms: &[&str]) -> Checked<TypeId> {
        self.of_form(id, used_at, forms)?;
        self.value_type(id, used_at)
    }

    /// The instructions of a procedure. Procedures are numbered in the order of the bodies.
    pub fn body(&self, procedure: ProcedureId) -> &'a Body {
        &self.module.bodies[procedure.index()]
    }

    pub fn variable(&self, procedure: ProcedureId, storage: Storage) -> &Variable {
        match storage {
            Storage::Global(index) => &self.globals[index],
            Storage::Local(index) => &self.procedures[procedure].variables[index],
        }
    }

    pub fn procedure(&self, id: SymbolId, used_at: Span) -> Checked<ProcedureId> {
        let symbol = self.of_form(id, used_at, &["ProcedureSy"])?;
        self.bodies.get(&id).copied().ok_or_else(|| {
            Diagnostic::error(
                used_at,
                format!("the procedure `{}` has no code", symbol.name),
            )
            .label(format!("expected a `begin` for symbol {id}"))
        })
    }
}
