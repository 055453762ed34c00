//! NQC's syntax tree.

use super::tree::Type;
use crate::front::expression;
use crate::front::index::Extent;
use crate::front::token::Token;
use crate::source::Span;

pub type Expr<'a> = expression::Expr<'a, Operand<'a>>;
pub type ExprKind<'a> = expression::ExprKind<'a, Operand<'a>>;

pub struct Function<'a> {
    pub name: Token<'a>,
    pub result: Option<Type>,
    /// `None` after a syntax error in the heading.
    pub formals: Option<Vec<Variable<'a>>>,
    pub locals: Vec<Variable<'a>>,
    pub body: Vec<Statement<'a>>,
    pub end: Span,
    pub extent: Extent,
}

pub struct Variable<'a> {
    pub name: Token<'a>,
    pub ty: Type,
    /// One for an array, two for a matrix.
    pub sizes: Vec<Token<'a>>,
    pub span: Span,
}

pub enum Statement<'a> {
    Assign(Place<'a>, Expr<'a>),
    Call(Token<'a>, Vec<Expr<'a>>, Span),
    If(Expr<'a>, Vec<Statement<'a>>, Vec<Statement<'a>>),
    Loop {
        condition: Expr<'a>,
        is_until: bool,
        tests_first: bool,
        body: Vec<Statement<'a>>,
    },
    /// What remains of one with a syntax error.
    Broken(Expr<'a>),
}

pub enum Operand<'a> {
    Place(Place<'a>),
    AddressOf(Place<'a>),
    /// The name is a keyword for a built-in function.
    Call(Token<'a>, Vec<Expr<'a>>),
}

/// `x`, `DEREF p`, `v[i]` or `m[i, j]`.
pub struct Place<'a> {
    pub name: Token<'a>,
    pub is_deref: bool,
    pub indices: Vec<Expr<'a>>,
    pub span: Span,
}
