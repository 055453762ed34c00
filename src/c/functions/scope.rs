//! The variables of one procedure, as C names them.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use index_vec::{IndexVec, index_vec};

use crate::c::code::{Code, code, runtime};
use crate::c::survey::names::{Namespace, Prefix};
use crate::c::survey::unit::Unit;
use crate::ir::expr::Root;
use crate::ir::model::{Live, Procedure, ProcedureKind, Start, StatementKind};
use crate::ir::origin::Origin;
use crate::ir::walk::{Access, Walk};
use crate::lvm::typed::LocalId;
use crate::lvm::types::ProcedureId;
use crate::machine::Constant;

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
    /// For a debugger, the variables that it is shown through a pointer, and the name of that.
    pub views: Rc<BTreeMap<LocalId, String>>,
    /// For each variable that is kept between calls, the name of the range of addresses that have been stored in.
    pub touched: Rc<BTreeMap<LocalId, String>>,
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
        for local in only_updated(procedure) {
            uses[local] = Use::Written;
        }
        for local in procedure.result.into_iter().chain(roots(procedure)) {
            uses[local] = Use::Read;
        }

        let is_for_debugger = unit.request.is_for_debugger();
        // A debugger is to see every global from everywhere, so the main program's own stay outside it.
        if is_for_debugger {
            for global in procedure
                .variables
                .iter()
                .filter_map(|variable| variable.global)
            {
                namespace.reserve(&unit.names.globals[global]);
            }
        }
        let mut names = local_names(unit, procedure, &uses, &mut namespace);
        let mut views = BTreeMap::new();
        if is_for_debugger {
            let variables = &unit.request.verified.procedures[id].variables;
            for (local, variable) in variables.iter_enumerated() {
                if !variable.is_boxed && unit.program.types.first_indices(variable.ty).is_none() {
                    continue;
                }
                let storage = namespace.claim_beside(&names[local], "elements");
                views.insert(local, std::mem::replace(&mut names[local], storage));
            }
        }
        let kept = procedure
            .variables
            .iter_enumerated()
            .filter(|(_, variable)| variable.start == Start::Kept);
        let touched = kept
            .map(|(local, _)| (local, namespace.claim_beside(&names[local], "touched")))
            .collect();
        Self {
            touched: Rc::new(touched),
            views: Rc::new(views),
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

    /// The name that the source has here for a value.
    pub fn constant_name(&self, value: &Constant) -> Option<&'a str> {
        let unit = self.unit;
        let numbers = unit.quotes[self.lvm_procedure()].around(self.number)?;
        unit.constants
            .name_of(value, unit.request.body(self.lvm_procedure()), numbers)
    }

    pub fn declaration(&self, local: LocalId) -> Code {
        let variable = &self.procedure.variables[local];
        let mut declarator = Code::from(&self.names[local]);
        if variable.is_exclusive {
            declarator = code!["restrict ", declarator];
        }
        if self.uses[local] != Use::Read {
            declarator = code![declarator, " ", runtime("LUCA_UNUSED")];
        }
        self.unit.declare(variable.ty, declarator)
    }
}

/// The locals that the collector is told of. Shaping may have removed the last test that named one.
fn roots(procedure: &Procedure) -> impl Iterator<Item = LocalId> {
    let listed = procedure
        .statements()
        .flat_map(|it| it.live.iter().flatten());
    let listed = listed.map(|&(Live::Value(local) | Live::Inside(local))| local);
    let locals = procedure.variables.indices();
    listed.chain(locals.filter(|&local| procedure.variables[local].is_pinned))
}

/// The locals that are read only to be set again, as in `total += k`. clang takes that for no use.
fn only_updated(procedure: &Procedure) -> Vec<LocalId> {
    let mut reads: IndexVec<LocalId, usize> = index_vec![0; procedure.variables.len()];
    procedure.visit_places(|place, access| match place.root {
        Root::Local(_) if access == Access::Write => {}
        Root::Local(local) | Root::Target(local) => reads[local] += 1,
        Root::Global(_) | Root::Object { .. } => {}
    });
    let mut found = Vec::new();
    for statement in procedure.statements() {
        if let StatementKind::Assign { target, value } = &statement.kind
            && let Some(local) = target.as_local()
            && value.any_place(|place, _| place.as_local() == Some(local))
        {
            reads[local] -= 1;
            if reads[local] == 0 {
                found.push(local);
            }
        }
    }
    found
}

/// A formal that is copied into a local leaves its name to that, which is what the source means by it.
fn local_names(
    unit: &Unit<'_>,
    procedure: &Procedure,
    uses: &IndexVec<LocalId, Use>,
    namespace: &mut Namespace,
) -> IndexVec<LocalId, String> {
    let is_local = |local: LocalId| !procedure.is_formal(local) && uses[local] != Use::None;
    let is_outlined = matches!(procedure.kind, ProcedureKind::Loop(_));
    let locals = procedure
        .variables
        .iter_enumerated()
        .filter(|&(local, _)| is_local(local) && !is_outlined);
    let local_names: BTreeSet<_> = locals.map(|(_, variable)| variable.name.as_str()).collect();
    let mut temporaries = 0;
    let mut names = IndexVec::new();
    for (local, variable) in procedure.variables.iter_enumerated() {
        let name = variable.name.as_str();
        names.push(match variable.global {
            Some(global) if unit.request.is_for_debugger() => unit.names.globals[global].clone(),
            _ if variable.is_temporary() => {
                temporaries += usize::from(uses[local] != Use::None);
                format!("t{temporaries}")
            }
            _ if procedure.is_formal(local) && local_names.contains(name) => {
                namespace.claim(Prefix::Variable, &format!("{name}_passed"))
            }
            _ => namespace.claim(Prefix::Variable, name),
        });
    }
    names
}
