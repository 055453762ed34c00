//! C names, by one rule: a prefix for the kind of thing, the program's own name, and a number if that is taken.
//!
//! Every name that is made from a program's text comes from [`Namespace::claim`], and so starts with a [`Prefix`].
//! Nothing in the runtime, or in the headers that it includes, does; a test holds it to that. So they cannot clash.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use index_vec::IndexVec;

use crate::c::text::LONGEST_NAME;
use crate::ir::model::{Procedure, ProcedureKind, Program};
use crate::lvm::symbol::MAIN_NAME;
use crate::lvm::typed::GlobalId;
use crate::lvm::types::{FieldId, MethodSlot, ProcedureId, TypeId};

#[derive(Clone, Copy)]
pub enum Prefix {
    Procedure,
    Variable,
    Constant,
    Type,
    Field,
}

impl Prefix {
    fn text(self) -> &'static str {
        match self {
            Self::Procedure => "p_",
            Self::Variable => "v_",
            Self::Constant => "c_",
            Self::Type => "t_",
            Self::Field => "f_",
        }
    }
}

#[derive(Default)]
pub struct Namespace {
    taken: HashSet<String>,
    last_number: HashMap<String, usize>,
}

impl Namespace {
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    pub fn claim(&mut self, prefix: Prefix, name: &str) -> String {
        self.claim_exactly(prefix.text().to_owned() + &plain_letters(name, LONGEST_NAME))
    }

    /// A name for something that belongs to what is called `owner` already.
    pub fn claim_beside(&mut self, owner: &str, suffix: &str) -> String {
        self.claim_exactly(format!("{owner}_{suffix}"))
    }

    pub fn claim_exactly(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while !self.taken.insert(name.clone()) {
            let number = self.last_number.entry(wanted.clone()).or_insert(1);
            *number += 1;
            name = format!("{wanted}_{number}");
        }
        name
    }
}

/// The start of a name, with `_` for whatever C does not allow in one.
pub fn plain_letters(name: &str, most: usize) -> String {
    let characters = name.trim_start_matches('$').chars().take(most);
    characters
        .map(|character| {
            if character.is_ascii_alphanumeric() {
                character
            } else {
                '_'
            }
        })
        .collect()
}

pub struct TypeNames {
    pub own: String,
    pub fields: IndexVec<FieldId, String>,
    pub class: String,
    pub pool: String,
    pub layout: String,
}

/// The names that a whole file shares.
pub struct Names {
    pub types: IndexVec<TypeId, TypeNames>,
    pub globals: IndexVec<GlobalId, String>,
    pub procedures: IndexVec<ProcedureId, String>,
    /// Of the procedures that are built a second time.
    pub clones: BTreeMap<ProcedureId, String>,
    /// For a debugger, the globals that it is shown through a pointer, and the name of that.
    pub global_views: BTreeMap<GlobalId, String>,
    /// The function that a call goes through, by its call target and its slot.
    pub dispatchers: HashMap<(ProcedureId, MethodSlot), String>,
}

impl Names {
    /// What the program names comes first, and so keeps its spelling.
    pub fn new(
        program: &Program,
        dispatched: &BTreeSet<(ProcedureId, MethodSlot)>,
        is_for_debugger: bool,
    ) -> Self {
        let mut file = Namespace::default();
        let types = &program.types;
        let own_names: Vec<_> = types
            .ids()
            .map(|ty| file.claim(Prefix::Type, &types[ty].name))
            .collect();
        let mut globals: IndexVec<GlobalId, _> = program
            .globals
            .iter()
            .map(|global| file.claim(Prefix::Variable, &global.name))
            .collect();
        let mut global_views = BTreeMap::new();
        for (id, global) in program.globals.iter_enumerated() {
            if is_for_debugger && types.first_indices(global.ty).is_some() {
                let storage = file.claim_beside(&globals[id], "elements");
                global_views.insert(id, std::mem::replace(&mut globals[id], storage));
            }
        }
        let has_own_main = program
            .procedures
            .iter()
            .any(|procedure| procedure.name == "MAIN");
        let procedures: IndexVec<_, _> = program
            .procedures
            .iter()
            .map(|procedure| file.claim(Prefix::Procedure, &full_name(procedure, has_own_main)))
            .collect();
        let cloned = program
            .running()
            .filter(|(_, procedure)| procedure.is_cloned);
        let clones = cloned
            .map(|(id, _)| (id, file.claim_beside(&procedures[id], "avx2")))
            .collect();
        let mut dispatchers = HashMap::new();
        for &(leader, slot) in dispatched {
            let method = program.procedures[leader]
                .name
                .rsplit('.')
                .next()
                .unwrap_or_default();
            dispatchers.insert(
                (leader, slot),
                file.claim(Prefix::Procedure, &format!("any_{method}")),
            );
        }
        let type_names = |(ty, own): (TypeId, String)| {
            let mut members = Namespace::default();
            TypeNames {
                fields: types
                    .fields(ty)
                    .iter()
                    .map(|field| members.claim(Prefix::Field, &field.name))
                    .collect(),
                class: file.claim_beside(&own, "class"),
                pool: file.claim_beside(&own, "pool"),
                layout: file.claim_beside(&own, "layout"),
                own,
            }
        };
        Self {
            types: types.ids().zip(own_names).map(type_names).collect(),
            globals,
            procedures,
            clones,
            global_views,
            dispatchers,
        }
    }
}

fn full_name(procedure: &Procedure, has_own_main: bool) -> String {
    let name = match procedure.name.as_str() {
        MAIN_NAME if has_own_main => "start",
        name => name,
    };
    match procedure.kind {
        ProcedureKind::Part(number) => format!("{name}_part{number}"),
        ProcedureKind::Loop(line) => format!("{name}_loop_at_{line}"),
        _ => name.to_owned(),
    }
}
