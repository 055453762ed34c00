//! The C for types, classes, pools and globals, and for `main`.

use std::collections::BTreeSet;

use super::text;
use super::unit::Unit;
use crate::ir::Callee;
use crate::lvm::layout::ANY_WORD;
use crate::lvm::types::{Shape, TypeId};

fn lines(rows: impl IntoIterator<Item = String>) -> String {
    rows.into_iter().map(|row| row + "\n").collect()
}

pub fn reference_map(references: u64) -> String {
    if references == ANY_WORD {
        "LUCA_ANY_WORD".to_owned()
    } else {
        format!("{references:#x}")
    }
}

impl Unit<'_> {
    /// `name` as a C variable of this type; with no name, the type alone.
    pub fn declare(&self, ty: TypeId, name: &str) -> String {
        let types = &self.program.types;
        let base = match types[ty].shape {
            Shape::Address(target) => return self.declare(target, &format!("*{name}")),
            Shape::Class(_) if ty == TypeId::OBJECT => return format!("void *{name}"),
            Shape::Class(_) => return format!("{} *{name}", self.names.of_type(ty)),
            Shape::Boolean if types.is_byte(ty) => "bool".to_owned(),
            Shape::Integer | Shape::Boolean => "luca_int".to_owned(),
            Shape::Real => "luca_real".to_owned(),
            Shape::Char => "luca_char".to_owned(),
            Shape::String => "luca_string".to_owned(),
            _ => self.names.of_type(ty),
        };
        format!("{base} {name}").trim_end().to_owned()
    }

    /// Whether a pointer leads straight to a struct. Any other target is boxed in one, since C lets only
    /// structs be named before they are complete.
    pub fn points_to_record(&self, ty: TypeId) -> bool {
        let types = &self.program.types;
        matches!(types[ty].shape, Shape::Pointer(target) if matches!(types[target].shape, Shape::Record(_)))
    }

    /// The C type of what a reference leads to.
    pub fn object_type(&self, ty: TypeId) -> String {
        match self.program.types[ty].shape {
            _ if ty == TypeId::OBJECT => "luca_object".to_owned(),
            Shape::Class(_) => self.names.of_type(ty),
            Shape::Pointer(target) if self.points_to_record(ty) => self.names.of_type(target),
            _ => format!("struct {}", self.names.of_type(ty)),
        }
    }

    fn structure(&self, ty: TypeId, first: Option<String>) -> String {
        let fields = self.program.types.fields(ty).iter().enumerate();
        let mut members: Vec<_> = first
            .into_iter()
            .chain(
                fields.map(|(index, field)| self.declare(field.ty, self.names.of_field(ty, index))),
            )
            .collect();
        members.extend(members.is_empty().then(|| "char empty".to_owned()));
        format!(
            "struct {} {{\n{}}};",
            self.names.of_type(ty),
            lines(members.iter().map(|member| format!("    {member};")))
        )
    }

    pub fn type_definitions(&self) -> String {
        let types = &self.program.types;
        let (mut names, mut pointers, mut values, mut boxes) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for ty in types.ids().filter(|&ty| ty != TypeId::OBJECT) {
            let name = self.names.of_type(ty);
            match &types[ty].shape {
                Shape::Array { count, element } => values.push(format!(
                    "typedef {};",
                    self.declare(*element, &format!("{name}[{count}]"))
                )),
                Shape::Record(_) => values.push(self.structure(ty, None)),
                Shape::Class(class) => values.push(
                    self.structure(
                        ty,
                        class
                            .parent
                            .map(|parent| self.object_type(parent) + " base"),
                    ),
                ),
                Shape::Pointer(target) if !self.points_to_record(ty) => {
                    boxes.push(self.structure(ty, Some(self.declare(*target, "value"))));
                }
                Shape::Vector(element) => {
                    boxes.push(self.structure(
                        ty,
                        Some(format!(
                            "luca_length length;\n    {}",
                            self.declare(*element, "value[]")
                        )),
                    ));
                }
                _ => {}
            }
            match types[ty].shape {
                Shape::Record(_) | Shape::Class(_) => {
                    names.push(format!("typedef struct {name} {name};"))
                }
                Shape::Pointer(_) | Shape::Vector(_) => {
                    pointers.push(format!("typedef {} *{name};", self.object_type(ty)))
                }
                _ => {}
            }
        }
        lines([names, pointers, values, boxes].concat())
    }

    pub fn global_variables(&self) -> String {
        lines(self.globals.iter().map(|&global| {
            format!(
                "static {};",
                self.declare(self.program.globals[global].ty, &self.names.globals[global])
            )
        }))
    }

    /// The method slots that some call goes through.
    fn dispatched(&self) -> impl Iterator<Item = (TypeId, usize)> {
        self.callees.keys().filter_map(|&callee| {
            if let Callee::Method(class, slot) = callee {
                Some((class, slot))
            } else {
                None
            }
        })
    }

    pub fn method_type(&self, class: TypeId, slot: usize) -> String {
        format!(
            "like_{}",
            self.names.procedures[Callee::Method(class, slot).representative(&self.program.types)]
        )
    }

    pub fn class_tables(&self) -> String {
        if self.classes.is_empty() {
            return String::new();
        }
        let types = &self.program.types;
        let slots = self.dispatched().map(|(_, slot)| slot + 1).max();
        let methods = slots.map_or(String::new(), |slots| {
            format!("    void (*methods[{slots}])(void);\n")
        });
        let mut rows = vec![format!(
            "typedef struct {{\n    luca_class info; /* name, number, descendants */\n{methods}}} class_table;"
        )];
        if slots.is_some() {
            rows.push("#define METHOD(object, slot) ((const class_table *)((luca_object *)(object))->class_of)->methods[slot]".into());
        }
        let signatures: BTreeSet<_> = self
            .dispatched()
            .map(|(class, slot)| Callee::Method(class, slot).representative(types))
            .collect();
        rows.extend(signatures.into_iter().map(|id| {
            format!(
                "typedef __typeof__({0}) *like_{0};",
                self.names.procedures[id]
            )
        }));

        for (ty, class) in types.classes().filter(|(ty, _)| self.classes.contains(ty)) {
            let methods = class.methods.iter().enumerate();
            let called = methods.filter(|&(slot, method)| {
                self.callees
                    .contains_key(&Callee::Method(method.introduced_by, slot))
            });
            let entries = called.map(|(slot, method)| {
                format!(
                    "    .methods[{slot}] = (void (*)(void)){},",
                    self.names.procedures[method.procedure]
                )
            });
            let info = format!(
                "    .info = {{{}, {}, {}}},",
                text::string(&types[ty].name),
                class.number,
                class.descendants
            );
            rows.push(format!(
                "static const class_table {} = {{\n{info}\n{}}};",
                self.names.of_class(ty),
                lines(entries)
            ));
        }
        lines(rows)
    }

    pub fn pools(&self) -> String {
        lines(self.allocated.iter().map(|&ty| {
            let references = reference_map(self.layout.object(&self.program.types, ty).references);
            format!(
                "static luca_pool {} = LUCA_POOL({}, {references});",
                self.names.of_pool(ty),
                self.object_type(ty)
            )
        }))
    }

    /// The globals that the collector has to scan.
    pub fn global_roots(&self) -> Vec<&str> {
        let roots = self
            .globals
            .iter()
            .filter(|&&global| self.has_references(self.program.globals[global].ty));
        roots
            .map(|&global| self.names.globals[global].as_str())
            .collect()
    }
}
