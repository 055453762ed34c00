//! What is known about the whole program while its C is written.

use index_vec::{IndexVec, index_vec};

use super::constants::Constants;
use super::frames::Frames;
use super::inventory::Inventory;
use super::names::Names;
use super::quotes::Quotes;
use super::recursions::Recursions;
use crate::c::code::{Code, Gap, code, runtime};
use crate::c::request::Request;
use crate::c::runtime::Part;
use crate::ir::analysis::calls::CallGraph;
use crate::ir::analysis::heat::Heat;
use crate::ir::model::{ProcedureKind, Program, StatementKind};
use crate::ir::origin::Origin;
use crate::lvm::layout::{Layout, References};
use crate::lvm::types::{ProcedureId, Shape, TypeId};

pub struct Unit<'a> {
    pub program: &'a Program,
    pub request: &'a Request<'a>,
    pub names: Names,
    pub layout: Layout,
    pub calls: CallGraph,
    pub heat: Heat,
    pub frames: Frames,
    pub recursions: Recursions,
    pub inventory: Inventory,
    pub constants: Constants<'a>,
    /// Whether some huge procedure has been split.
    pub has_parts: bool,
    /// For each procedure of the LVM.
    pub quotes: IndexVec<ProcedureId, Quotes>,
}

impl<'a> Unit<'a> {
    pub fn new(program: &'a Program, request: &'a Request<'a>) -> Self {
        let layout = Layout::new(&program.types, program.word);
        let calls = CallGraph::new(program);
        let inventory = Inventory::new(program, &layout, &calls);
        let mut kinds = program.procedures.iter().map(|procedure| procedure.kind);
        Self {
            has_parts: kinds.any(|kind| matches!(kind, ProcedureKind::Part(_))),
            program,
            request,
            names: Names::new(program, &inventory.dispatched, request.is_for_debugger()),
            recursions: Recursions::new(program, &calls),
            constants: Constants::new(request),
            quotes: quotes(program, request),
            heat: Heat::new(program, &calls),
            frames: Frames::new(program, &layout, &calls),
            inventory,
            layout,
            calls,
        }
    }

    pub fn has_heap(&self) -> bool {
        self.inventory.runtime_parts.contains(&Part::Heap)
    }

    /// Declares a C variable or function of this type.
    pub fn declare(&self, ty: TypeId, declarator: impl Into<Code>) -> Code {
        let (base, stars) = self.base_and_stars(ty);
        code![base, " ", Gap::Tight, stars, declarator]
    }

    pub fn type_name(&self, ty: TypeId) -> Code {
        match self.base_and_stars(ty) {
            (base, stars) if stars.is_empty() => base,
            (base, stars) => code![base, " ", stars],
        }
    }

    fn base_and_stars(&self, ty: TypeId) -> (Code, String) {
        let types = &self.program.types;
        let own = Code::from(&self.names.types[ty].own);
        let (base, stars) = match types[ty].shape {
            Shape::Address(target) => {
                let (base, stars) = self.base_and_stars(target);
                return (base, stars + "*");
            }
            Shape::Class(_) if ty == TypeId::OBJECT => ("void".into(), "*"),
            Shape::Class(_) => (own, "*"),
            Shape::Boolean if types.is_byte(ty) => ("bool".into(), ""),
            Shape::Integer | Shape::Boolean => (runtime("luca_int"), ""),
            Shape::Real => (runtime("luca_real"), ""),
            Shape::Char => (runtime("luca_char"), ""),
            Shape::String => (runtime("luca_string"), ""),
            _ => (own, ""),
        };
        (base, stars.to_owned())
    }

    /// The formal through which a procedure that may collect garbage gets its callers' roots.
    pub fn callers_formal(&self) -> Code {
        code!["const ", runtime("luca_roots"), " *callers"]
    }

    pub fn class_info(&self, class: TypeId) -> Code {
        code!["&", &self.names.types[class].class, ".info"]
    }

    /// Whether a pointer leads straight to a struct. Any other target is boxed in one, since C lets only
    /// structs be named before they are complete.
    pub fn points_to_record(&self, ty: TypeId) -> bool {
        let types = &self.program.types;
        matches!(types[ty].shape, Shape::Pointer(target) if matches!(types[target].shape, Shape::Record(_)))
    }

    /// The C type of what a reference leads to.
    pub fn object_type(&self, ty: TypeId) -> Code {
        let names = &self.names.types;
        match self.program.types[ty].shape {
            _ if ty == TypeId::OBJECT => runtime("luca_object"),
            Shape::Class(_) => code![&names[ty].own],
            Shape::Pointer(target) if self.points_to_record(ty) => code![&names[target].own],
            _ => code!["struct ", &names[ty].own],
        }
    }

    pub fn layout_name(&self, references: References) -> Code {
        match references {
            References::None => "NULL".into(),
            References::Itself => runtime("luca_reference"),
            References::InParts(ty) => code![&self.names.types[ty].layout],
        }
    }

    /// The layout of a variable of this type.
    pub fn layout_of(&self, ty: TypeId) -> Code {
        self.layout_name(self.layout.value(&self.program.types, ty).references)
    }
}

fn quotes(program: &Program, request: &Request<'_>) -> IndexVec<ProcedureId, Quotes> {
    let mut with_c: IndexVec<ProcedureId, Vec<_>> =
        index_vec![Vec::new(); request.verified.procedures.len()];
    for (id, procedure) in program.running() {
        let origins = &mut with_c[procedure.whole.unwrap_or(id)];
        let statements = procedure
            .statements()
            .filter(|statement| !matches!(statement.kind, StatementKind::MayLoopForever));
        origins.extend(statements.map(|statement| statement.origin));
        let exits = procedure
            .blocks
            .iter()
            .filter(|block| procedure.is_literal || block.condition().is_some());
        origins.extend(exits.map(|block| block.exit_origin));
    }
    let share_out = |(id, origins): (ProcedureId, Vec<Origin>)| {
        let numbered = origins.into_iter().filter(|origin| origin.number > 0);
        Quotes::new(
            request.body(id),
            numbered.map(|origin| origin.number..=origin.last_number),
        )
    };
    with_c.into_iter_enumerated().map(share_out).collect()
}
