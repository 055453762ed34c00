//! C names. One rule: a prefix for the kind of thing, the program's own name, and a number if that is taken.
//! No name in C, libc or the runtime has these prefixes.

use std::collections::{HashMap, HashSet};

use crate::ir::{Procedure, ProcedureKind, Program};
use crate::lvm::types::TypeId;

#[derive(Default)]
pub struct Namespace {
    taken: HashSet<String>,
    last_number: HashMap<String, usize>,
}

impl Namespace {
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    pub fn claim(&mut self, prefix: &str, name: &str) -> String {
        const LONGEST: usize = 100;
        let letters = name
            .trim_start_matches('$')
            .chars()
            .take(LONGEST)
            .map(|it| if it.is_ascii_alphanumeric() { it } else { '_' });
        let wanted: String = prefix.chars().chain(letters).collect();
        let mut name = wanted.clone();
        while !self.taken.insert(name.clone()) {
            let number = self.last_number.entry(wanted.clone()).or_insert(1);
            *number += 1;
            name = format!("{wanted}_{number}");
        }
        name
    }
}

/// The names that a whole file shares.
pub struct Names {
    /// Without a prefix: a type, its class and its pool each add their own.
    types: Vec<String>,
    fields: Vec<Vec<String>>,
    pub globals: Vec<String>,
    pub procedures: Vec<String>,
}

impl Names {
    pub fn new(program: &Program) -> Self {
        let (mut types, mut others) = (Namespace::default(), Namespace::default());
        let fields = |ty| {
            let mut names = Namespace::default();
            program
                .types
                .fields(ty)
                .iter()
                .map(|field| names.claim("f_", &field.name))
                .collect()
        };
        let procedure_name = |procedure: &Procedure| match procedure.kind {
            ProcedureKind::Part(number) => format!("{}_part{number}", procedure.name),
            _ => procedure.name.clone(),
        };
        Self {
            types: program
                .types
                .ids()
                .map(|ty| types.claim("", &program.types[ty].name))
                .collect(),
            fields: program.types.ids().map(fields).collect(),
            globals: program
                .globals
                .iter()
                .map(|global| others.claim("v_", &global.name))
                .collect(),
            procedures: program
                .procedures
                .iter()
                .map(|it| others.claim("p_", &procedure_name(it)))
                .collect(),
        }
    }

    pub fn of_type(&self, ty: TypeId) -> String {
        format!("t_{}", self.types[ty.0])
    }

    pub fn of_class(&self, ty: TypeId) -> String {
        format!("class_{}", self.types[ty.0])
    }

    pub fn of_pool(&self, ty: TypeId) -> String {
        format!("pool_{}", self.types[ty.0])
    }

    pub fn of_field(&self, owner: TypeId, field: usize) -> &str {
        &self.fields[owner.0][field]
    }
}
