//! The types that a program may use.

/// A type of Luca, or `Size`: an INTEGER that is usually from 0 to `SMALL`.
pub type Type = &'static str;

pub const SMALL: i64 = 5;
pub const COUNTERS: [&str; 4] = ["i", "j", "k", "at"];
pub const SCALARS: [Type; 3] = ["REAL", "CHAR", "BOOLEAN"];
pub const DATA: [Type; 16] = [
    "Row", "Line", "Line", "Sizes", "Reals", "Flags", "Grid", "Work", "Table", "Pair", "Pairs",
    "Queue", "Node", "Link", "Links", "Boxed",
];

type Fields = &'static [(&'static str, Type)];

#[derive(Clone, Copy)]
pub enum Shape {
    Array(i64, Type),
    Record(Fields),
    Pointer(Type),
}

/// Each comes after those that it contains.
const SHAPES: [(Type, Shape); 16] = [
    ("Row", Shape::Array(8, "INTEGER")),
    ("Line", Shape::Array(40, "INTEGER")),
    ("Sizes", Shape::Array(12, "Size")),
    ("Reals", Shape::Array(40, "REAL")),
    ("Flags", Shape::Array(12, "BOOLEAN")),
    ("Grid", Shape::Array(7, "Row")),
    ("Work", Shape::Array(520, "INTEGER")),
    ("Table", Shape::Array(14, "Line")),
    ("Pair", Shape::Record(&[("n", "INTEGER"), ("size", "Size")])),
    ("Pairs", Shape::Array(6, "Pair")),
    (
        "Queue",
        Shape::Record(&[("size", "Size"), ("items", "Work")]),
    ),
    ("Link", Shape::Pointer("Node")),
    (
        "Node",
        Shape::Record(&[
            ("c", "CHAR"),
            ("n", "INTEGER"),
            ("size", "Size"),
            ("x", "REAL"),
            ("row", "Row"),
            ("next", "Link"),
        ]),
    ),
    ("Links", Shape::Array(6, "Link")),
    ("Boxed", Shape::Pointer("Links")),
    ("Cell", Shape::Pointer("INTEGER")),
];

#[derive(Clone, Copy)]
pub struct Class {
    pub name: Type,
    pub parent: Type,
    pub fields: Fields,
}

pub const CLASSES: [Class; 4] = [
    class(
        "Base",
        "OBJECT",
        &[("n", "INTEGER"), ("other", "Base"), ("row", "Row")],
    ),
    class("Left", "Base", &[("size", "Size")]),
    class("Right", "Base", &[("link", "Link"), ("cell", "Cell")]),
    class("Leaf", "Left", &[("x", "REAL")]),
];

const fn class(name: Type, parent: Type, fields: Fields) -> Class {
    Class {
        name,
        parent,
        fields,
    }
}

pub fn shape(ty: Type) -> Option<Shape> {
    SHAPES
        .iter()
        .find(|(name, _)| *name == ty)
        .map(|&(_, shape)| shape)
}

pub fn as_class(ty: Type) -> Option<Class> {
    CLASSES.into_iter().find(|class| class.name == ty)
}

pub fn is_reference(ty: Type) -> bool {
    as_class(ty).is_some() || matches!(shape(ty), Some(Shape::Pointer(_)))
}

pub fn is_aggregate(ty: Type) -> bool {
    matches!(shape(ty), Some(Shape::Array(..) | Shape::Record(_)))
}

pub fn null(ty: Type) -> &'static str {
    if as_class(ty).is_some() {
        "NIL"
    } else {
        "NULL"
    }
}

pub fn spelling(ty: Type) -> Type {
    if ty == "Size" { "INTEGER" } else { ty }
}

pub fn field_list(fields: Fields) -> String {
    let declared = fields
        .iter()
        .map(|&(name, ty)| format!("{name} : {}", spelling(ty)));
    Vec::from_iter(declared).join("; ")
}

/// The declarations of the types that a text names, and of those that they name in turn.
pub fn declarations_for(text: &str) -> String {
    let mut declarations = SHAPES.map(|(name, shape)| {
        let definition = match shape {
            Shape::Array(count, element) => format!("ARRAY {count} OF {}", spelling(element)),
            Shape::Record(fields) => format!("RECORD [{}]", field_list(fields)),
            Shape::Pointer(target) => format!("REF {target}"),
        };
        (name, format!("TYPE {name} = {definition};\n"), false)
    });
    let mut named = text.to_owned();
    while let Some((_, declaration, is_needed)) = declarations
        .iter_mut()
        .find(|(name, _, is_needed)| !is_needed && named.contains(&format!(" {name}")))
    {
        named += declaration;
        *is_needed = true;
    }
    let needed = declarations
        .into_iter()
        .filter(|(.., is_needed)| *is_needed);
    needed.map(|(_, declaration, _)| declaration).collect()
}
