//! What each name of the source stands for, at any place in the program.

use std::collections::{HashMap, HashSet};

use index_vec::{IndexVec, index_vec};

use super::subject::Subject;
use crate::language::Language;
use crate::lvm::symbol::{SymbolId, SymbolKind};
use crate::lvm::typed::Storage;
use crate::lvm::types::{FieldId, ProcedureId, TypeId, Types};
use crate::machine::Constant;

/// A variable or a formal, as the source has it.
pub struct Named {
    pub name: String,
    pub storage: Storage,
    pub is_formal: bool,
    /// An array or a record may be passed by its address, and still not be a VAR formal.
    #[cfg(feature = "playground")]
    pub is_var: bool,
    /// It holds only a vector, whose elements are what the source means.
    pub is_boxed: bool,
    /// It holds a vector, and the next variable an index in that.
    pub is_split_pointer: bool,
    /// If its elements are laid out row after row, its size in each dimension.
    pub dimensions: Vec<i64>,
}

pub struct NamedConstant {
    name: String,
    /// `None` if it is global.
    owner: Option<ProcedureId>,
    pub value: Constant,
    pub ty: TypeId,
}

pub enum Meaning<'a> {
    /// With the procedure that declares it, unless it is global.
    Variable(Option<ProcedureId>, &'a Named),
    /// A field of the object whose method this is.
    OwnField,
    Constant(&'a NamedConstant),
}

pub struct Names {
    pub language: Language,
    pub globals: Vec<Named>,
    pub locals: IndexVec<ProcedureId, Vec<Named>>,
    /// For a nested procedure, the one in which it is declared.
    enclosing: HashMap<ProcedureId, ProcedureId>,
    /// For a method, the names of the fields of its class.
    own_fields: IndexVec<ProcedureId, Vec<String>>,
    constants: Vec<NamedConstant>,
    /// The record types that hold a vector and an index in it.
    pub pointer_records: HashSet<TypeId>,
}

/// The fields of a record, or all those of a class with the inherited ones first. Each comes with the type that declares it.
pub fn all_fields(types: &Types, ty: TypeId) -> Vec<(TypeId, FieldId)> {
    let owners: Vec<_> = std::iter::successors(Some(ty), |&it| types.parent(it)).collect();
    let own = |&owner: &TypeId| types.fields(owner).indices().map(move |it| (owner, it));
    owners.iter().rev().flat_map(own).collect()
}

impl Names {
    pub fn new(subject: &Subject<'_>) -> Self {
        let (module, program) = (subject.module, subject.program);
        let debug = &module.debug;
        let symbols = module.bodies.iter().map(|body| body.procedure);
        let procedure_ids: HashMap<_, _> = symbols.zip(program.procedures.indices()).collect();
        let field_names = |class| {
            let fields = all_fields(&program.types, class).into_iter();
            fields.map(|(owner, field)| program.types.fields(owner)[field].name.clone())
        };
        let mut names = Self {
            language: subject.language,
            globals: Vec::new(),
            locals: program.procedures.iter().map(|_| Vec::new()).collect(),
            enclosing: HashMap::new(),
            own_fields: index_vec![Vec::new(); program.procedures.len()],
            constants: Vec::new(),
            pointer_records: HashSet::new(),
        };
        for (inner, outer) in &debug.enclosing {
            names
                .enclosing
                .insert(procedure_ids[inner], procedure_ids[outer]);
        }
        for (id, procedure) in program.procedures.iter_enumerated() {
            names.own_fields[id].extend(procedure.class.into_iter().flat_map(field_names));
        }
        let records = debug
            .split_pointers
            .iter()
            .filter_map(|it| program.type_ids.get(it));
        names.pointer_records.extend(records);
        names.add_variables(subject);
        names.add_constants(subject, &procedure_ids);
        names
    }

    fn add_variables(&mut self, subject: &Subject<'_>) {
        let (module, program) = (subject.module, subject.program);
        let debug = &module.debug;
        // An array or record that is passed by value is used through a copy, which stands in for the formal.
        let copy_of = |id: SymbolId| match module.symbols[&id].kind {
            SymbolKind::Formal { copy, .. } => {
                let owner = program.variable_ids.get(&copy)?.0;
                (owner == program.variable_ids[&id].0).then_some(copy)
            }
            _ => None,
        };
        let copies: HashSet<_> = program
            .variable_ids
            .keys()
            .filter_map(|&id| copy_of(id))
            .collect();

        let mut declared: Vec<_> = program.variable_ids.iter().collect();
        declared.sort_by_key(|(_, place)| **place);
        for (id, &(owner, _)) in declared {
            if debug.unnamed.contains(id) || copies.contains(id) {
                continue;
            }
            let symbol = &module.symbols[id];
            let named = Named {
                name: symbol.name.clone(),
                storage: program.variable_ids[&copy_of(*id).unwrap_or(*id)].1,
                is_formal: matches!(symbol.kind, SymbolKind::Formal { .. }),
                #[cfg(feature = "playground")]
                is_var: matches!(symbol.kind, SymbolKind::Formal { is_var: true, .. }),
                is_boxed: debug.boxed.contains(id),
                is_split_pointer: debug.split_pointers.contains(id),
                dimensions: debug.dimensions.get(id).cloned().unwrap_or_default(),
            };
            match owner {
                Some(owner) => self.locals[owner].push(named),
                None => self.globals.push(named),
            }
        }
    }

    fn add_constants(
        &mut self,
        subject: &Subject<'_>,
        procedure_ids: &HashMap<SymbolId, ProcedureId>,
    ) {
        for (id, symbol) in &subject.module.symbols {
            let (ty, value) = match &symbol.kind {
                SymbolKind::Const { ty, value } => (ty, value.clone()),
                SymbolKind::Enum { ty, value } => (ty, Constant::Integer(*value)),
                _ => continue,
            };
            let owner = subject.module.debug.local_constants.get(id);
            self.constants.push(NamedConstant {
                name: symbol.name.clone(),
                owner: owner.map(|owner| procedure_ids[owner]),
                value,
                // NULL's type has no other value, and no number here.
                ty: subject
                    .program
                    .type_ids
                    .get(ty)
                    .copied()
                    .unwrap_or(TypeId::INTEGER),
            });
        }
    }

    /// A procedure, and those in which it is nested.
    pub fn outwards(&self, procedure: ProcedureId) -> impl Iterator<Item = ProcedureId> {
        std::iter::successors(Some(procedure), |inner| self.enclosing.get(inner).copied())
    }

    /// All that a procedure can name. Of two with one name, the first hides the other.
    pub fn visible(&self, procedure: ProcedureId) -> impl Iterator<Item = (&str, Meaning<'_>)> {
        let variables_of = |owner: Option<ProcedureId>| {
            let variables = owner.map_or(&self.globals, |owner| &self.locals[owner]);
            variables
                .iter()
                .map(move |it| (&*it.name, Meaning::Variable(owner, it)))
        };
        let constants_of = |owner| {
            let own = self.constants.iter().filter(move |it| it.owner == owner);
            own.map(|it| (&*it.name, Meaning::Constant(it)))
        };
        let own_fields = self.own_fields[procedure].iter();
        self.outwards(procedure)
            .flat_map(move |owner| variables_of(Some(owner)))
            .chain(constants_of(Some(procedure)))
            .chain(own_fields.map(|name| (&**name, Meaning::OwnField)))
            .chain(variables_of(None))
            .chain(constants_of(None))
    }

    pub fn meaning(&self, procedure: ProcedureId, name: &str) -> Option<Meaning<'_>> {
        let found = self.visible(procedure).find(|&(other, _)| other == name);
        found.map(|(_, meaning)| meaning)
    }

    /// `None` for a variable of the compiler's own.
    pub fn of_storage(&self, procedure: ProcedureId, storage: Storage) -> Option<&Named> {
        let candidates = match storage {
            Storage::Global(_) => &self.globals,
            Storage::Local(_) => &self.locals[procedure],
        };
        candidates.iter().find(|named| named.storage == storage)
    }
}
