//! MiniLAX's syntax tree.

use crate::front::expression;
use crate::front::index::Extent;
use crate::front::token::Token;
use crate::source::Span;

pub type Expr<'a> = expression::Expr<'a, Operand<'a>>;
pub type ExprKind<'a> = expression::ExprKind<'a, Operand<'a>>;

/// A procedure, or the program itself.
pub struct Procedure<'a> {
    pub name: Token<'a>,
    /// `None` after a syntax error in them.
    pub formals: Option<Vec<Variable<'a>>>,
    pub declarations: Vec<Declaration<'a>>,
    pub body: Vec<Statement<'a>>,
    pub end: Span,
    pub extent: Extent,
}

pub enum Declaration<'a> {
    Variable(Variable<'a>),
    Procedure(Procedure<'a>),
}

pub struct Variable<'a> {
    pub name: Token<'a>,
    /// `None` after a syntax error in it.
    pub ty: Option<Type<'a>>,
    pub is_var: bool,
    pub span: Span,
}

pub struct Type<'a> {
    /// Those of each `ARRAY`, outermost first.
    pub bounds: Vec<[Token<'a>; 2]>,
    pub simple: Token<'a>,
    pub span: Span,
}

pub enum Statement<'a> {
    Assign(Address<'a>, Expr<'a>),
    Call(Token<'a>, Vec<Expr<'a>>, Span),
    If(Expr<'a>, Vec<Statement<'a>>, Vec<Statement<'a>>),
    While(Expr<'a>, Vec<Statement<'a>>),
    Read(Address<'a>),
    Write(Expr<'a>),
    /// What remains of one with a syntax error.
    Broken(Expr<'a>),
}

pub enum Operand<'a> {
    Address(Address<'a>),
    Truth(bool),
}

pub struct Address<'a> {
    pub name: Token<'a>,
    /// Each with the span from the name to its `]`.
    pub indices: Vec<(Expr<'a>, Span)>,
}
