//! MiniLAX's typed tree.

use crate::front::lexer::Token;
use crate::machine::Constant;
use crate::source::Span;

pub type VariableId = usize;
/// The program itself is procedure 0.
pub type ProcedureId = usize;

#[derive(Default)]
pub struct Program<'a> {
    /// Each after its element type, and no two alike: types are equal by structure.
    pub arrays: Vec<Array>,
    pub variables: Vec<Variable<'a>>,
    /// In the order of their headings.
    pub procedures: Vec<Procedure<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Type {
    Integer,
    Real,
    Boolean,
    Array(usize),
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

pub struct Place {
    pub variable: VariableId,
    /// Each with the number of its array type.
    pub indices: Vec<(usize, Expr)>,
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
