//! The variables of one procedure, as C names them.

use std::rc::Rc;

use index_vec::{IndexVec, index_vec};

use super::names::{Namespace, Prefix};
use super::unit::Unit;
use crate::ir::expr::Root;
use crate::ir::model::Procedure;
use crate::ir::origin::Origin;
use crate::ir::walk::{Access, Walk};
use crate::lvm::typed::LocalId;
use crate::lvm::types::ProcedureId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    None,
    Written,
    Read,
}

#[derive(Clone)]
pub struct Scope<'a> {
    pub unit: &'a Unit<'a>,
    pub id: ProcedureId,
    pub procedure: &'a Procedure,
    pub names: Rc<IndexVec<LocalId, String>>,
    pub uses: Rc<IndexVec<LocalId, Use>>,
    /// The LVM instruction whose C is being written.
    number: u32,
}

impl<'a> Scope<'a> {
    pub fn new(unit: &'a Unit<'a>, id: ProcedureId) -> Self {
        let procedure = &unit.program.procedures[id];
        let mut namespace = Namespace::default();
        let mut uses: IndexVec<LocalId, Use> = index_vec![Use::None; procedure.variables.len()];
        procedure.visit_places(|place, access| match place.root {
            // A local must not hide a global that the procedure uses.
            Root::Global(global) => namespace.reserve(&unit.names.globals[global]),
            Root::Local(local) if access == Access::Write => {
                uses[local] = uses[local].max(Use::Written)
            }
            Root::Local(local) | Root::Target(local) => uses[local] = Use::Read,
            Root::Object { .. } => {}
        });
        if let Some(result) = procedure.result {
            uses[result] = Use::Read;
        }

        let mut temporaries = 0;
        let mut names = IndexVec::new();
        for (variable, &usage) in procedure.variables.iter().zip(&uses) {
            if variable.is_temporary() {
                temporaries += usize::from(usage != Use::None);
                names.push(format!("t{temporaries}"));
            } else {
                names.push(namespace.claim(Prefix::Variable, &variable.name));
            }
        }
        Self {
            unit,
            id,
            procedure,
            names: Rc::new(names),
            uses: Rc::new(uses),
            number: 0,
        }
    }

    /// The scope for the C of one statement or test.
    pub fn at(&self, origin: Origin) -> Self {
        Self {
            number: origin.number,
            ..self.clone()
        }
    }

    /// The procedure of the LVM that this one is, or is a part of.
    pub fn lvm_procedure(&self) -> ProcedureId {
        self.procedure.whole.unwrap_or(self.id)
    }

    /// The name that the source has here for a literal.
    pub fn constant_name(&self, literal: &str) -> Option<&'a str> {
        let unit = self.unit;
        let numbers = unit.quotes[self.lvm_procedure()].around(self.number)?;
        unit.constants
            .name_of(literal, unit.request.body(self.lvm_procedure()), numbers)
    }

    pub fn declaration(&self, local: LocalId) -> String {
        let variable = &self.procedure.variables[local];
        let restrict = if variable.is_exclusive {
            "restrict "
        } else {
            ""
        };
        let unused = if self.uses[local] == Use::Read {
            ""
        } else {
            " LUCA_UNUSED"
        };
        self.unit.declare(
            variable.ty,
            &format!("{restrict}{}{unused}", self.names[local]),
        )
    }
}
