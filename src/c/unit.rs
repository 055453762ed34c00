//! What is known about the whole program while its C is written.

use index_vec::{IndexVec, index_vec};

use super::constants::Constants;
use super::frames::Frames;
use super::inventory::Inventory;
use super::names::Names;
use super::quotes::Quotes;
use super::recursions::Recursions;
use super::request::Request;
use super::runtime::Part;
use crate::ir::analysis::calls::CallGraph;
use crate::ir::model::{Program, StatementKind};
use crate::ir::origin::Origin;
use crate::lvm::layout::{Layout, References};
use crate::lvm::types::{ProcedureId, Shape, TypeId};

pub struct Unit<'a> {
    pub program: &'a Program,
    pub request: &'a Request<'a>,
    pub names: Names,
    pub layout: Layout,
    pub calls: CallGraph,
    pub frames: Frames,
    pub recursions: Recursions,
    pub inventory: Inventory,
    pub constants: Constants<'a>,
    /// For each procedure of the LVM.
    pub quotes: IndexVec<ProcedureId, Quotes>,
}

impl<'a> Unit<'a> {
    pub fn new(program: &'a Program, request: &'a Request<'a>) -> Self {
        let layout = Layout::new(&program.types, program.word);
        let calls = CallGraph::new(program);
        let inventory = Inventory::new(program, &layout, &calls);
        Self {
            program,
            request,
            names: Names::new(program, &inventory.dispatched, request.is_for_debugger()),
            recursions: Recursions::new(program, &calls),
            constants: Constants::new(request),
            quotes: quotes(program, request),
            frames: Frames::new(program, &layout, &calls),
            inventory,
            layout,
            calls,
        }
    }

    pub fn has_heap(&self) -> bool {
        self.inventory.runtime_parts.contains(&Part::Heap)
    }

    /// `name` as a C variable of this type; with no name, the type alone.
    pub fn declare(&self, ty: TypeId, name: &str) -> String {
        let types = &self.program.types;
        let own = self.names.types[ty].own.as_str();
        let base = match types[ty].shape {
            Shape::Address(target) => return self.declare(target, &format!("*{name}")),
            Shape::Class(_) if ty == TypeId::OBJECT => return format!("void *{name}"),
            Shape::Class(_) => return format!("{own} *{name}"),
            Shape::Boolean if types.is_byte(ty) => "bool",
            Shape::Integer | Shape::Boolean => "luca_int",
            Shape::Real => "luca_real",
            Shape::Char => "luca_char",
            Shape::String => "luca_string",
            _ => own,
        };
        format!("{base} {name}").trim_end().to_owned()
    }

    pub fn type_name(&self, ty: TypeId) -> String {
        self.declare(ty, "")
    }

    /// Whether a pointer leads straight to a struct. Any other target is boxed in one, since C lets only
    /// structs be named before they are complete.
    pub fn points_to_record(&self, ty: TypeId) -> bool {
        let types = &self.program.types;
        matches!(types[ty].shape, Shape::Pointer(target) if matches!(types[target].shape, Shape::Record(_)))
    }

    /// The C type of what a reference leads to.
    pub fn object_type(&self, ty: TypeId) -> String {
        let names = &self.names.types;
        match self.program.types[ty].shape {
            _ if ty == TypeId::OBJECT => "luca_object".to_owned(),
            Shape::Class(_) => names[ty].own.clone(),
            Shape::Pointer(target) if self.points_to_record(ty) => names[target].own.clone(),
            _ => format!("struct {}", names[ty].own),
        }
    }

    pub fn layout_name(&self, references: References) -> &str {
        match references {
            References::None => "NULL",
            References::Itself => "luca_reference",
            References::InParts(ty) => &self.names.types[ty].layout,
        }
    }

    /// The layout of a variable of this type.
    pub fn layout_of(&self, ty: TypeId) -> &str {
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
