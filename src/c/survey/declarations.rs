//! The C for types, globals, classes, layouts and pools.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::unit::Unit;
use crate::c::code::{Code, Gap, assign, call, code, list, runtime};
use crate::c::listing::{Declared, Listing};
use crate::c::text;
use crate::ir::analysis::aliases::Cell;
use crate::ir::storage::Storage;
use crate::lvm::layout::PartKind;
use crate::lvm::typed::GlobalId;
use crate::lvm::types::{Field, FieldId, Shape, TypeId};

impl Unit<'_> {
    /// In three groups, each of which may use those before it.
    pub fn define_types(&self, listing: &mut Listing) {
        let types = &self.program.types;
        let own_types = || {
            types
                .parts_first()
                .into_iter()
                .filter(|&ty| ty != TypeId::OBJECT)
        };
        let name = |ty: TypeId| &self.names.types[ty].own;
        for ty in own_types() {
            if matches!(types[ty].shape, Shape::Record(_) | Shape::Class(_)) {
                listing.code(
                    code!["typedef struct ", name(ty), Gap::Space, name(ty), ";"],
                    0,
                );
            }
        }
        for ty in own_types() {
            if matches!(types[ty].shape, Shape::Pointer(_) | Shape::Vector(_)) {
                let first = listing.lines.len();
                listing.code(
                    code![
                        "typedef ",
                        self.object_type(ty),
                        Gap::Space,
                        "*",
                        name(ty),
                        ";"
                    ],
                    0,
                );
                listing.mark_declaration(first, Declared::Type(ty));
            }
        }
        for ty in own_types() {
            let first = listing.lines.len();
            self.define_value(ty, listing);
            listing.mark_declaration(first, Declared::Type(ty));
        }
        for ty in own_types() {
            self.define_box(ty, listing);
        }
    }

    fn define_value(&self, ty: TypeId, listing: &mut Listing) {
        let types = &self.program.types;
        match types[ty].shape {
            Shape::Array { count, element } => {
                let declarator = format!("{}[{count}]", self.names.types[ty].own);
                let declaration = self.declare_cell(Cell::Element(ty), element, &declarator);
                listing.code(code!["typedef ", declaration], 0);
            }
            Shape::Record(_) | Shape::Class(_) => {
                let base = types
                    .parent(ty)
                    .map(|parent| code![self.object_type(parent), " base;"]);
                self.define_struct(ty, Vec::from_iter(base), listing);
            }
            _ => {}
        }
    }

    /// The struct around what a reference leads to, if that is not a struct itself.
    fn define_box(&self, ty: TypeId, listing: &mut Listing) {
        let members = match self.program.types[ty].shape {
            Shape::Pointer(target) if !self.points_to_record(ty) => {
                vec![self.declare_cell(Cell::Pointee(ty), target, "value")]
            }
            Shape::Vector(element) => vec![
                code![runtime("luca_length"), " length;"],
                self.declare_cell(Cell::Element(ty), element, "value[]"),
            ],
            _ => return,
        };
        self.define_struct(ty, members, listing);
    }

    /// A struct with some members of the runtime's, and then the type's fields.
    fn define_struct(&self, ty: TypeId, mut members: Vec<Code>, listing: &mut Listing) {
        let names = &self.names.types[ty];
        let mut fields = Vec::from_iter(self.program.types.fields(ty).iter_enumerated());
        let types = &self.program.types;
        let is_narrow =
            |&(id, _): &(FieldId, &Field)| self.storage(Cell::Field(ty, id)) != Storage::Word;
        // Narrow fields would save nothing if each were padded, so they are sorted from the widest down. That could
        // enlarge a record that has an array or a record inside it.
        if fields.iter().any(is_narrow)
            && !fields.iter().any(|(_, field)| types.is_aggregate(field.ty))
        {
            fields.sort_by_key(|&(id, field)| {
                let whole = self.layout.value(types, field.ty).size;
                Reverse(self.storage(Cell::Field(ty, id)).bytes().unwrap_or(whole))
            });
        }
        for (id, field) in fields {
            members.push(self.declare_cell(Cell::Field(ty, id), field.ty, &names.fields[id]));
        }
        if members.is_empty() {
            members.push("char empty;".into());
        }
        listing.block(code!["struct ", &names.own, " {"], members, "};");
    }

    fn storage(&self, cell: Cell) -> Storage {
        let values = self.program.narrowed.get(&cell);
        values.map_or(Storage::Word, |&it| {
            Storage::for_values(it, self.program.word)
        })
    }

    /// The C type of an element or a field whose type in the program is `ty`.
    fn cell_type(&self, cell: Cell, ty: TypeId) -> Code {
        match self.storage(cell) {
            Storage::Word => self.type_name(ty),
            narrow => format!("{}_t", narrow.name()).into(),
        }
    }

    /// A whole declaration. That of a narrow cell says why the type is large enough.
    fn declare_cell(&self, cell: Cell, ty: TypeId, declarator: &str) -> Code {
        let Some(values) = self.program.narrowed.get(&cell) else {
            return code![self.declare(ty, declarator), ";"];
        };
        let reason = format!("/* holds {}..{} */", values.low, values.high);
        code![
            self.cell_type(cell, ty),
            " ",
            declarator,
            ";",
            Gap::Space,
            reason
        ]
    }

    pub fn define_globals(&self, listing: &mut Listing) {
        let globals = &self.program.globals;
        let declare =
            |global: GlobalId| self.declare(globals[global].ty, &self.names.globals[global]);
        if !self.request.is_for_debugger() {
            for &global in &self.inventory.globals {
                let first = listing.lines.len();
                listing.code(code!["static ", declare(global), ";"], 0);
                listing.mark_declaration(first, Declared::Global(global));
            }
            return;
        }
        let kept = |declaration| code!["static ", declaration, " ", runtime("LUCA_KEPT")];
        for global in globals.indices() {
            listing.code(code![kept(declare(global)), ";"], 0);
        }
        for (&global, view) in &self.names.global_views {
            let ty = globals[global].ty;
            let start = self.shifted_start(ty, &self.names.globals[global]);
            listing.code(
                code![assign(kept(self.declare_view(ty, view)), start), ";"],
                0,
            );
        }
    }

    /// The tables of the classes, and the functions that calls of methods go through.
    pub fn define_classes(&self, listing: &mut Listing) {
        if self.inventory.classes.is_empty() {
            return;
        }
        let dispatches = self.dispatches();
        let through_tables = || dispatches.iter().filter(|dispatch| dispatch.uses_table);
        let mut members = vec![code![runtime("luca_class"), " info;"]];
        let last_slot = through_tables().map(|dispatch| dispatch.slot).max();
        members.extend(
            last_slot.map(|last| format!("void (*methods[{}])(void);", last.index() + 1).into()),
        );
        listing.block("typedef struct {".into(), members, "} class_table;");
        if last_slot.is_some() {
            listing.runtime_names.insert("class_of");
            listing.plain("#define METHOD(object, slot, like) ((__typeof__(like) *)((const class_table *)class_of(object))->methods[slot])");
        }

        let mut entries: BTreeMap<TypeId, Vec<Code>> = BTreeMap::new();
        for dispatch in through_tables() {
            for &(class, method) in &dispatch.targets {
                let slot = dispatch.slot.index();
                let method = &self.names.procedures[method];
                let entry = format!(".methods[{slot}] = (void (*)(void)){method},");
                entries.entry(class).or_default().push(entry.into());
            }
        }
        // Only a class that is made needs `methods`, and only those that some call finds in its table.
        for (ty, class) in self.program.types.classes() {
            if !self.inventory.classes.contains(&ty) {
                continue;
            }
            let info = list([
                assign(".name", text::string(&self.program.types[ty].name)),
                format!(".number = {}", class.number).into(),
                format!(".descendants = {}", class.descendants).into(),
            ]);
            let mut rows = vec![code![".info = ", info.between("{", "}"), ","]];
            rows.extend(entries.remove(&ty).unwrap_or_default());
            let name = &self.names.types[ty].class;
            listing.block(code!["static const class_table ", name, " = {"], rows, "};");
        }
        for dispatch in &dispatches {
            listing.end_section();
            self.define_dispatcher(dispatch, listing);
        }
    }

    /// A type comes after those that it contains, and so does its layout.
    pub fn define_layouts(&self, listing: &mut Listing) {
        let types = &self.program.types;
        for &ty in &self.inventory.layouts {
            let names = &self.names.types[ty];
            let mut parts = Vec::new();
            for part in self.layout.parts(types, ty) {
                let inner = self.layout_name(part.references);
                let field =
                    |name: &str| call("FIELD", [code![&names.own], name.into(), inner.clone()]);
                parts.push(match part.kind {
                    PartKind::Elements => {
                        let element = self.type_name(types.inner(ty));
                        call("ELEMENTS", [part.count.to_string().into(), element, inner])
                    }
                    PartKind::Parent => field("base"),
                    PartKind::Field(id) => field(&names.fields[id]),
                });
            }
            parts.push(runtime("END_OF_LAYOUT"));
            let opening = code![
                "static const ",
                runtime("luca_part"),
                " ",
                &names.layout,
                "[] = {"
            ];
            listing.block(
                opening,
                parts.into_iter().map(|part| code![part, ","]),
                "};",
            );
        }
    }

    pub fn define_pools(&self, listing: &mut Listing) {
        let types = &self.program.types;
        for &ty in &self.inventory.allocated {
            let layout = self.layout_name(self.layout.object(types, ty).references);
            let (kind, pool) = match types[ty].shape {
                Shape::Vector(element) => (
                    "luca_vector_pools",
                    call(
                        "VECTOR_POOLS",
                        [self.cell_type(Cell::Element(ty), element), layout],
                    ),
                ),
                _ => ("luca_pool", call("POOL", [self.object_type(ty), layout])),
            };
            let variable = code!["static ", runtime(kind), " ", &self.names.types[ty].pool];
            listing.code(code![assign(variable, pool), ";"], 0);
        }
    }

    /// A statement for each global that the collector has to scan.
    pub fn scans_of_globals(&self) -> Vec<Code> {
        let mut scans = Vec::new();
        for &global in &self.inventory.globals {
            let ty = self.program.globals[global].ty;
            if self.has_heap() && self.layout.value(&self.program.types, ty).has_references() {
                let address = code!["&", &self.names.globals[global]];
                scans.push(code![call("luca_scan", [address, self.layout_of(ty)]), ";"]);
            }
        }
        scans
    }
}
