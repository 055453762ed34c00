//! The instruction set and its mnemonics.

use super::symbol::SymbolId;
use super::types::TypeId;
use crate::machine::{Arithmetic, Comparison, Constant, Number};

/// What the first letter of a mnemonic says about its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Integer,
    Real,
    Char,
    String,
    Address,
}

impl Operand {
    /// The instructions that work on a scalar type.
    pub fn of(ty: SymbolId) -> Self {
        match ty {
            SymbolId::INTEGER | SymbolId::BOOLEAN => Self::Integer,
            SymbolId::REAL => Self::Real,
            SymbolId::CHAR => Self::Char,
            SymbolId::STRING => Self::String,
            _ => Self::Address,
        }
    }

    pub fn letter(self) -> char {
        ['i', 'r', 'c', 's', 'a'][self as usize]
    }

    pub fn ty(self) -> TypeId {
        [
            TypeId::INTEGER,
            TypeId::REAL,
            TypeId::CHAR,
            TypeId::STRING,
            TypeId::OBJECT,
        ][self as usize]
    }
}

impl From<Number> for Operand {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer => Self::Integer,
            Number::Real => Self::Real,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Plain(Operand),
    Padded { width: u8 },
    Scientific { width: u8, decimals: u8 },
}

impl Format {
    pub fn operand(self) -> Operand {
        match self {
            Self::Plain(operand) => operand,
            Self::Padded { .. } => Operand::Integer,
            Self::Scientific { .. } => Operand::Real,
        }
    }
}

/// An instruction that names a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    PushAddress,
    PushTemplate,
    Index,
    Field,
    ObjectField,
    Call,
    CallMethod,
    LoadReference,
    StoreReference,
    Follow,
    New,
    Copy,
    NewVector,
    VectorIndex,
}

impl Naming {
    const MNEMONICS: [(Self, &str); 14] = [
        (Self::PushAddress, "apush"),
        (Self::PushTemplate, "tpush"),
        (Self::Index, "indexof"),
        (Self::Field, "fieldof"),
        (Self::ObjectField, "ofieldof"),
        (Self::Call, "call"),
        (Self::CallMethod, "icall"),
        (Self::LoadReference, "aload"),
        (Self::StoreReference, "astore"),
        (Self::Follow, "refof"),
        (Self::New, "new"),
        (Self::Copy, "copy"),
        (Self::NewVector, "vnew"),
        (Self::VectorIndex, "vindex"),
    ];

    pub fn is_mnemonic(word: &str) -> bool {
        Self::MNEMONICS
            .iter()
            .any(|&(_, mnemonic)| mnemonic == word)
    }

    /// Whether listings repeat the symbol's name after its number.
    pub fn shows_name(self) -> bool {
        (self as usize) <= Self::CallMethod as usize
    }
}

/// When a branch is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Always,
    Compare(Operand, Comparison),
    Isa,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Push(Constant),
    PushNil,
    Named(Naming, SymbolId),
    Load(Operand),
    Store(Operand),
    Arithmetic(Number, Arithmetic),
    Negate(Number),
    Trunc,
    Float,
    Write(Format),
    WriteLine,
    Read(Operand),
    /// The offset counts instructions from this one.
    Branch(When, i64),
    Narrow,
    /// The type is for the listing's reader only.
    Duplicate(Option<SymbolId>),
    Pop,
    Collect,
    CheckRange {
        low: i64,
        high: i64,
    },
    /// Whether only white space is left in the input.
    AtEnd,
    ReadLine,
    ParseInteger,
    Exit,
}

impl Op {
    pub fn load(ty: SymbolId) -> Self {
        match Operand::of(ty) {
            Operand::Address => Self::Named(Naming::LoadReference, ty),
            operand => Self::Load(operand),
        }
    }

    pub fn store(ty: SymbolId) -> Self {
        match Operand::of(ty) {
            Operand::Address => Self::Named(Naming::StoreReference, ty),
            operand => Self::Store(operand),
        }
    }

    /// Whether it is an effect or a branch, with which the code of a statement may end.
    pub fn ends_statement(&self) -> bool {
        matches!(
            self,
            Op::Store(_)
                | Op::Write(_)
                | Op::WriteLine
                | Op::Read(_)
                | Op::Branch(..)
                | Op::Collect
                | Op::Exit
                | Op::Named(
                    Naming::StoreReference | Naming::Copy | Naming::Call | Naming::CallMethod,
                    _
                )
        )
    }

    /// One of each instruction, with blank operands.
    pub fn prototypes() -> Vec<Op> {
        use Operand::{Address, Char, Integer, Real};
        let mut all = vec![
            Op::Push(Constant::Integer(0)),
            Op::Push(Constant::Real(0.0)),
            Op::Push(Constant::Char(0)),
            Op::Push(Constant::String(String::new())),
            Op::Push(Constant::Null),
            Op::PushNil,
            Op::Negate(Number::Integer),
            Op::Negate(Number::Real),
            Op::Trunc,
            Op::Float,
            Op::Write(Format::Padded { width: 0 }),
            Op::Write(Format::Scientific {
                width: 0,
                decimals: 0,
            }),
            Op::WriteLine,
            Op::Branch(When::Always, 0),
            Op::Branch(When::Isa, 0),
            Op::Branch(When::Compare(Address, Comparison::Equal), 0),
            Op::Branch(When::Compare(Address, Comparison::NotEqual), 0),
            Op::Narrow,
            Op::Duplicate(None),
            Op::Pop,
            Op::Collect,
            Op::CheckRange { low: 0, high: 0 },
            Op::AtEnd,
            Op::ReadLine,
            Op::ParseInteger,
            Op::Exit,
        ];
        all.extend(Naming::MNEMONICS.map(|(naming, _)| Op::Named(naming, SymbolId::NO_SYMBOL)));
        all.extend(Arithmetic::ALL.map(|op| Op::Arithmetic(Number::Integer, op)));
        all.extend(
            Arithmetic::ALL[..4]
                .iter()
                .map(|&op| Op::Arithmetic(Number::Real, op)),
        );
        for operand in [Integer, Real, Char, Operand::String] {
            all.extend([
                Op::Load(operand),
                Op::Store(operand),
                Op::Write(Format::Plain(operand)),
            ]);
        }
        for operand in [Integer, Real, Char] {
            all.push(Op::Read(operand));
            all.extend(
                Comparison::ALL.map(|comparison| Op::Branch(When::Compare(operand, comparison), 0)),
            );
        }
        all
    }

    pub fn mnemonic(&self) -> String {
        let typed = |operand: Operand, stem: &str| format!("{}{stem}", operand.letter());
        let whole = match *self {
            Op::Load(operand) => return typed(operand, "load"),
            Op::Store(operand) => return typed(operand, "store"),
            Op::Arithmetic(number, op) => return typed(number.into(), op.mnemonic()),
            Op::Negate(number) => return typed(number.into(), "uminus"),
            Op::Write(Format::Plain(operand)) => return typed(operand, "write"),
            Op::Read(operand) => return typed(operand, "read"),
            Op::Branch(When::Compare(operand, comparison), _) => {
                return typed(operand, comparison.mnemonic());
            }
            Op::Named(naming, _) => Naming::MNEMONICS[naming as usize].1,
            Op::Push(Constant::Integer(_)) => "ipush",
            Op::Push(Constant::Real(_)) => "rpush",
            Op::Push(Constant::Char(_)) => "cpush",
            Op::Push(Constant::String(_)) => "spush",
            Op::Push(Constant::Null) => "pushnull",
            Op::PushNil => "pushnil",
            Op::Trunc => "trunc",
            Op::Float => "float",
            Op::Write(Format::Padded { .. }) => "iwritef",
            Op::Write(Format::Scientific { .. }) => "rwritef",
            Op::WriteLine => "writeln",
            Op::Branch(When::Always, _) => "jmp",
            Op::Branch(When::Isa, _) => "isa",
            Op::Narrow => "narrow",
            Op::Duplicate(_) => "adup",
            Op::Pop => "pop",
            Op::Collect => "gc",
            Op::CheckRange { .. } => "check",
            Op::AtEnd => "eof",
            Op::ReadLine => "readln",
            Op::ParseInteger => "atoi",
            Op::Exit => "exit",
        };
        whole.to_owned()
    }
}
