//! The typed tree: names are symbols, and each implicit step is spelt out.

use crate::lvm::symbol::SymbolId;
use crate::machine::{Arithmetic, Comparison, Constant};
use crate::source::Span;

#[derive(Debug)]
pub struct Procedure {
    pub symbol: SymbolId,
    pub heading: Span,
    pub end: Span,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Assign(Place, Expr),
    /// Of a procedure, or of a method, whose first actual is the object.
    Call(SymbolId, Vec<Expr>),
    Write(Expr),
    WriteLine,
    Read(Place),
    If(Expr, Vec<Statement>, Vec<Statement>),
    While(Expr, Vec<Statement>),
    Repeat(Vec<Statement>, Expr),
    Loop(Vec<Statement>),
    For(Box<Counting>, Vec<Statement>),
    Exit,
    Collect,
}

#[derive(Debug)]
pub struct Counting {
    pub counter: Place,
    pub first: Expr,
    pub last: Expr,
    pub step: i64,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: SymbolId,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Constant(Constant),
    Load(Place),
    /// An actual that is passed by its address.
    Address(Place),
    New,
    /// `EOF`
    AtEnd,
    Unary(Unary, Box<Expr>),
    Arithmetic(Box<Expr>, Vec<(Arithmetic, Span, Expr)>),
    Relation(Box<Expr>, Vec<(Relation, Span)>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Not,
    Trunc,
    Float,
    /// To the class of the result.
    Narrow,
}

#[derive(Debug)]
pub enum Relation {
    Compare(Comparison, Expr),
    Isa(SymbolId),
}

#[derive(Debug)]
pub struct Place {
    pub variable: SymbolId,
    pub steps: Vec<Step>,
    pub ty: SymbolId,
    pub span: Span,
}

#[derive(Debug)]
pub struct Step {
    pub selector: Selector,
    /// The type of what it is applied to.
    pub from: SymbolId,
    pub span: Span,
}

#[derive(Debug)]
pub enum Selector {
    Index(Expr),
    Field(SymbolId),
    ObjectField(SymbolId),
    Cast(SymbolId),
    Follow,
}
