//! The C for types, globals, classes, layouts and pools.

use std::collections::BTreeMap;

use super::text;
use super::unit::Unit;
use crate::lvm::layout::PartKind;
use crate::lvm::typed::GlobalId;
use crate::lvm::types::{Class, Shape, TypeId};

fn lines(rows: impl IntoIterator<Item = String>) -> String {
    rows.into_iter().map(|row| row + "\n").collect()
}

fn indented(rows: impl IntoIterator<Item = String>) -> String {
    lines(rows.into_iter().map(|row| format!("    {row}")))
}

impl Unit<'_> {
    /// A struct with some members of the runtime's, and then the type's fields.
    fn structure(&self, ty: TypeId, mut members: Vec<String>) -> String {
        let names = &self.names.types[ty];
        for (field, name) in self.program.types.fields(ty).iter().zip(&names.fields) {
            members.push(self.declare(field.ty, name));
        }
        if members.is_empty() {
            members.push("char empty".to_owned());
        }
        let members = indented(members.into_iter().map(|member| member + ";"));
        format!("struct {} {{\n{members}}};", names.own)
    }

    /// In four groups, each of which may use those before it.
    pub fn type_definitions(&self) -> String {
        let types = &self.program.types;
        let mut struct_names = Vec::new();
        let mut pointers = Vec::new();
        let mut values = Vec::new();
        let mut boxes = Vec::new();
        for ty in types.ids().filter(|&ty| ty != TypeId::OBJECT) {
            let name = &self.names.types[ty].own;
            match types[ty].shape {
                Shape::Array { count, element } => values.push(format!(
                    "typedef {};",
                    self.declare(element, &format!("{name}[{count}]"))
                )),
                Shape::Record(_) | Shape::Class(_) => {
                    let base = types
                        .parent(ty)
                        .map(|parent| self.object_type(parent) + " base");
                    struct_names.push(format!("typedef struct {name} {name};"));
                    values.push(self.structure(ty, Vec::from_iter(base)));
                }
                Shape::Pointer(target) => {
                    pointers.push(format!("typedef {} *{name};", self.object_type(ty)));
                    if !self.points_to_record(ty) {
                        boxes.push(self.structure(ty, vec![self.declare(target, "value")]));
                    }
                }
                Shape::Vector(element) => {
                    pointers.push(format!("typedef {} *{name};", self.object_type(ty)));
                    let members = vec![
                        "luca_length length".to_owned(),
                        self.declare(element, "value[]"),
                    ];
                    boxes.push(self.structure(ty, members));
                }
                _ => {}
            }
        }
        lines([struct_names, pointers, values, boxes].concat())
    }

    pub fn global_variables(&self) -> String {
        let declare = |global: GlobalId| {
            self.declare(self.program.globals[global].ty, &self.names.globals[global])
        };
        if !self.request.is_for_debugger() {
            return lines(
                self.inventory
                    .globals
                    .iter()
                    .map(|&global| format!("static {};", declare(global))),
            );
        }
        let mut rows: Vec<_> = self
            .program
            .globals
            .indices()
            .map(|global| format!("static {} LUCA_KEPT;", declare(global)))
            .collect();
        for (&global, view) in &self.names.global_views {
            let ty = self.program.globals[global].ty;
            rows.push(format!(
                "static {} LUCA_KEPT = {};",
                self.declare_view(ty, view),
                self.shifted_start(ty, &self.names.globals[global])
            ));
        }
        lines(rows)
    }

    /// The tables of the classes, and the functions that calls of methods go through.
    pub fn class_tables(&self) -> String {
        if self.inventory.classes.is_empty() {
            return String::new();
        }
        let dispatches = self.dispatches();
        let through_tables = || dispatches.iter().filter(|dispatch| dispatch.uses_table);
        let mut members = vec!["luca_class info;".to_owned()];
        let last_slot = through_tables().map(|dispatch| dispatch.slot).max();
        members
            .extend(last_slot.map(|last| format!("void (*methods[{}])(void);", last.index() + 1)));
        let mut rows = vec![format!(
            "typedef struct {{\n{}}} class_table;",
            indented(members)
        )];
        if last_slot.is_some() {
            rows.push("#define METHOD(object, slot, like) ((__typeof__(like) *)((const class_table *)class_of(object))->methods[slot])".to_owned());
        }

        let mut entries: BTreeMap<TypeId, Vec<String>> = BTreeMap::new();
        for dispatch in through_tables() {
            for &(class, method) in &dispatch.targets {
                let entry = format!(
                    ".methods[{}] = (void (*)(void)){},",
                    dispatch.slot.index(),
                    self.names.procedures[method]
                );
                entries.entry(class).or_default().push(entry);
            }
        }
        for (ty, class) in self.program.types.classes() {
            if self.inventory.classes.contains(&ty) {
                rows.push(self.class_table(ty, class, entries.remove(&ty).unwrap_or_default()));
            }
        }
        let dispatchers = dispatches
            .iter()
            .map(|dispatch| format!("\n{}", self.dispatcher(dispatch)));
        lines(rows) + &dispatchers.collect::<String>()
    }

    /// Only a class that is made needs `methods`, and only those that some call finds in its table.
    fn class_table(&self, ty: TypeId, class: &Class, methods: Vec<String>) -> String {
        let name = text::string(&self.program.types[ty].name);
        let info = format!(
            ".info = {{.name = {name}, .number = {}, .descendants = {}}},",
            class.number, class.descendants
        );
        format!(
            "static const class_table {} = {{\n{}}};",
            self.names.types[ty].class,
            indented([info].into_iter().chain(methods))
        )
    }

    /// A type comes after those that it contains, and so does its layout.
    pub fn layouts(&self) -> String {
        lines(
            self.inventory
                .layouts
                .iter()
                .map(|&ty| self.layout_table(ty)),
        )
    }

    fn layout_table(&self, ty: TypeId) -> String {
        let types = &self.program.types;
        let names = &self.names.types[ty];
        let mut rows = Vec::new();
        for part in self.layout.parts(types, ty) {
            let inner = self.layout_name(part.references);
            rows.push(match part.kind {
                PartKind::Elements => format!(
                    "ELEMENTS({}, {}, {inner}),",
                    part.count,
                    self.type_name(types.inner(ty))
                ),
                PartKind::Parent => format!("FIELD({}, base, {inner}),", names.own),
                PartKind::Field(field) => {
                    format!("FIELD({}, {}, {inner}),", names.own, names.fields[field])
                }
            });
        }
        rows.push("END_OF_LAYOUT,".to_owned());
        format!(
            "static const luca_part {}[] = {{\n{}}};",
            names.layout,
            indented(rows)
        )
    }

    pub fn pools(&self) -> String {
        lines(self.inventory.allocated.iter().map(|&ty| self.pool(ty)))
    }

    fn pool(&self, ty: TypeId) -> String {
        let types = &self.program.types;
        let name = &self.names.types[ty].pool;
        let layout = self.layout_name(self.layout.object(types, ty).references);
        match types[ty].shape {
            Shape::Vector(element) => format!(
                "static luca_vector_pools {name} = VECTOR_POOLS({}, {layout});",
                self.type_name(element)
            ),
            _ => format!(
                "static luca_pool {name} = POOL({}, {layout});",
                self.object_type(ty)
            ),
        }
    }

    /// The name and the layout of each global that the collector has to scan.
    pub fn global_roots(&self) -> Vec<(&str, &str)> {
        let mut roots = Vec::new();
        for &global in &self.inventory.globals {
            let ty = self.program.globals[global].ty;
            if self.has_heap() && self.layout.value(&self.program.types, ty).has_references() {
                roots.push((self.names.globals[global].as_str(), self.layout_of(ty)));
            }
        }
        roots
    }
}
