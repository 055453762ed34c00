//! MiniLAX's typed tree.

use index_vec::{IndexVec, define_index_type};

use crate::front::token::Token;
use crate::machine::Constant;
use crate::source::Span;

define_index_type! {
    /// A variable or a formal, of any procedure.
    pub struct VariableId = u32;
}

define_index_type! {
    /// A procedure, or the program itself.
    pub struct ProcedureId = u32;
}

define_index_type! {
    /// An array type.
    pub struct ArrayId = u32;
}

impl ProcedureId {
    pub const PROGRAM: Self = Self::from_raw_unchecked(0);
}

#[derive(Default)]
pub struct Program<'a> {
    /// Each after its element type, and no two alike: types are equal by structure.
    pub arrays: IndexVec<ArrayId, Array>,
    pub variables: IndexVec<VariableId, Variable<'a>>,
    /// In the order of their headings.
    pub procedures: IndexVec<ProcedureId, Procedure<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Type {
    Integer,
    Real,
    Boolean,
    Array(ArrayId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Array {
    pub low: i64,
    pub high: i64,
    pub element: Type,
}

impl Array {
    pub fn count(self) -> u64 {
        self.high.abs_diff(self.low) + 1
    }
}

pub struct Variable<'a> {
    pub name: Token<'a>,
    pub ty: Type,
    pub owner: ProcedureId,
    pub is_var: bool,
}

pub struct Procedure<'a> {
    pub name: Token<'a>,
    /// How many procedures it lies in.
    pub level: usize,
    /// The one that it is declared in. That of the program is the program.
    pub parent: ProcedureId,
    pub formals: Vec<VariableId>,
    pub locals: Vec<VariableId>,
    pub body: Vec<Statement>,
    pub end: Span,
    /// What the body names, with repeats.
    pub uses: Vec<VariableId>,
    pub calls: Vec<ProcedureId>,
}

pub enum Statement {
    Assign(Place, Expr),
    Call(ProcedureId, Vec<Expr>, Span),
    If(Expr, Vec<Statement>, Vec<Statement>),
    While(Expr, Vec<Statement>),
    Read(Place),
    Write(Expr),
}

impl Statement {
    /// Of the part that says where it is.
    pub fn span(&self) -> Span {
        match self {
            Self::Assign(place, _) | Self::Read(place) => place.span,
            Self::Call(_, _, span) => *span,
            Self::If(expr, ..) | Self::While(expr, _) | Self::Write(expr) => expr.span,
        }
    }
}

pub struct Place {
    pub variable: VariableId,
    /// Each with its array type.
    pub indices: Vec<(ArrayId, Expr)>,
    pub ty: Type,
    pub span: Span,
}

pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

pub enum ExprKind {
    Constant(Constant),
    Load(Place),
    /// The actual for a VAR formal.
    Address(Place),
    Not(Box<Expr>),
    Float(Box<Expr>),
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Times,
    Less,
}
