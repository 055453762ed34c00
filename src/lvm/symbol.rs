//! The symbol table's rows. Sizes and offsets follow from the types; what a file says of them is among its `claims`.

use std::collections::BTreeMap;
use std::fmt;

use super::Origin;
use crate::machine::Constant;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(pub u32);

impl SymbolId {
    pub const INTEGER: Self = Self(1);
    pub const REAL: Self = Self(2);
    pub const CHAR: Self = Self(3);
    pub const STRING: Self = Self(4);
    pub const BOOLEAN: Self = Self(5);
    pub const NO_TYPE: Self = Self(8);
    pub const NO_SYMBOL: Self = Self(9);
    pub const ADDRESS: Self = Self(10);
    pub const OBJECT: Self = Self(11);
    pub const MAIN: Self = Self(14);
}

impl fmt::Display for SymbolId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

pub const MAIN_NAME: &str = "$MAIN";

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub origin: Origin,
    pub level: u32,
    pub kind: SymbolKind,
}

impl Symbol {
    pub fn is_variable(&self) -> bool {
        matches!(self.kind, SymbolKind::Variable { .. })
            || matches!(self.kind, SymbolKind::Temp { ty } if ty != SymbolId::NO_TYPE)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum SymbolKind {
    Variable {
        ty: SymbolId,
    },
    Temp {
        ty: SymbolId,
    },
    Const {
        ty: SymbolId,
        value: Constant,
    },
    Enum {
        ty: SymbolId,
        value: i64,
    },
    Formal {
        ty: SymbolId,
        copy: SymbolId,
        number: u32,
        is_var: bool,
    },
    Field {
        ty: SymbolId,
        parent: SymbolId,
    },
    Procedure {
        formals: Vec<SymbolId>,
        locals: Vec<SymbolId>,
    },
    Method {
        slot: u32,
        procedure: SymbolId,
        parent: SymbolId,
    },
    Type(TypeDef),
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeDef {
    Basic,
    Enum {
        values: Vec<SymbolId>,
    },
    Array {
        count: u64,
        element: SymbolId,
    },
    Record {
        fields: Vec<SymbolId>,
    },
    Ref {
        target: SymbolId,
    },
    Vector {
        element: SymbolId,
    },
    Class {
        members: Vec<SymbolId>,
        parent: SymbolId,
    },
}

impl SymbolKind {
    pub fn empty_procedure() -> Self {
        Self::Procedure {
            formals: Vec::new(),
            locals: Vec::new(),
        }
    }

    pub fn formals_and_locals(&self) -> (&[SymbolId], &[SymbolId]) {
        match self {
            Self::Procedure { formals, locals } => (formals, locals),
            _ => (&[], &[]),
        }
    }

    pub fn keyword(&self) -> &'static str {
        match self {
            Self::Variable { .. } => "VariableSy",
            Self::Temp { .. } => "TempSy",
            Self::Const { .. } => "ConstSy",
            Self::Enum { .. } => "EnumSy",
            Self::Formal { .. } => "FormalSy",
            Self::Field { .. } => "FieldSy",
            Self::Procedure { .. } => "ProcedureSy",
            Self::Method { .. } => "MethodSy",
            Self::Type(_) => "TypeSy",
        }
    }

    /// The most exact keyword: that of the type's form, for a type.
    pub fn form(&self) -> &'static str {
        match self {
            Self::Type(TypeDef::Basic) => "BasicType",
            Self::Type(TypeDef::Enum { .. }) => "EnumType",
            Self::Type(TypeDef::Array { .. }) => "ArrayType",
            Self::Type(TypeDef::Record { .. }) => "RecordType",
            Self::Type(TypeDef::Ref { .. }) => "RefType",
            Self::Type(TypeDef::Vector { .. }) => "VectorType",
            Self::Type(TypeDef::Class { .. }) => "ClassType",
            _ => self.keyword(),
        }
    }

    /// The type of a symbol that stands for a value.
    pub fn value_type(&self) -> Option<SymbolId> {
        match *self {
            Self::Variable { ty }
            | Self::Temp { ty }
            | Self::Const { ty, .. }
            | Self::Enum { ty, .. }
            | Self::Formal { ty, .. }
            | Self::Field { ty, .. } => Some(ty),
            Self::Procedure { .. } | Self::Method { .. } | Self::Type(_) => None,
        }
    }
}

/// Symbols 1 to 13.
pub fn predeclared() -> BTreeMap<SymbolId, Symbol> {
    let basic = || SymbolKind::Type(TypeDef::Basic);
    let rows = [
        ("INTEGER", basic()),
        ("REAL", basic()),
        ("CHAR", basic()),
        ("STRING", basic()),
        (
            "BOOLEAN",
            SymbolKind::Type(TypeDef::Enum {
                values: vec![SymbolId(6), SymbolId(7)],
            }),
        ),
        (
            "TRUE",
            SymbolKind::Enum {
                ty: SymbolId::BOOLEAN,
                value: 1,
            },
        ),
        (
            "FALSE",
            SymbolKind::Enum {
                ty: SymbolId::BOOLEAN,
                value: 0,
            },
        ),
        ("$NOTYPE", basic()),
        (
            "$NOSYMBOL",
            SymbolKind::Temp {
                ty: SymbolId::NO_TYPE,
            },
        ),
        ("$ADDRESS", basic()),
        (
            "OBJECT",
            SymbolKind::Type(TypeDef::Class {
                members: Vec::new(),
                parent: SymbolId::NO_TYPE,
            }),
        ),
        (
            "NIL",
            SymbolKind::Const {
                ty: SymbolId::OBJECT,
                value: Constant::Null,
            },
        ),
        (
            "NULL",
            SymbolKind::Const {
                ty: SymbolId::ADDRESS,
                value: Constant::Null,
            },
        ),
    ];
    let symbol = |(name, kind): (&str, _)| Symbol {
        name: name.to_owned(),
        origin: Origin::default(),
        level: 0,
        kind,
    };
    (1..).map(SymbolId).zip(rows.map(symbol)).collect()
}
