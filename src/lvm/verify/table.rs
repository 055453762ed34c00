//! The symbol table with every reference resolved.

use std::collections::{BTreeMap, HashMap};

use crate::diagnostic::{Checked, Diagnostic};
use crate::lvm::Module;
use crate::lvm::symbol::{Symbol, SymbolId, SymbolKind};
use crate::lvm::typed::{Procedure, Storage, Variable};
use crate::lvm::types::{ProcedureId, TypeId, Types};
use crate::machine::WordSize;
use crate::source::Span;

pub struct Table<'a> {
    pub module: &'a Module,
    pub word: WordSize,
    pub types: Types,
    pub globals: Vec<Variable>,
    pub procedures: Vec<Procedure>,
    pub type_ids: BTreeMap<SymbolId, TypeId>,
    /// Each field's record or class, and its index there.
    pub fields: HashMap<SymbolId, (TypeId, usize)>,
    /// Each method's class, and its slot there.
    pub methods: HashMap<SymbolId, (TypeId, usize)>,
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
            globals: Vec::new(),
            procedures: Vec::new(),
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
                formals
                    .iter()
                    .try_for_each(|&id| self.of_form(id, span, &["FormalSy"]).map(drop))?;
                locals
                    .iter()
                    .try_for_each(|&id| self.symbol(id, span).map(drop))?;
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
        self.symbol(id, used_at).map_or_else(
            |missing| missing,
            |symbol| {
                Diagnostic::error(used_at, format!("symbol {id} is of the wrong kind"))
                    .label(format!(
                        "expected {expected}, found the {} `{}`",
                        symbol.kind.form(),
                        symbol.name
                    ))
                    .also(symbol.origin.span, "declared here")
            },
        )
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
