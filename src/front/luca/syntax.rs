//! Luca's syntax tree.

use crate::front::expression;
use crate::front::index::{Extent, Kind};
use crate::front::token::Token;
use crate::source::Span;

pub type Name<'a> = Token<'a>;
pub type Expr<'a> = expression::Expr<'a, Operand<'a>>;
pub type ExprKind<'a> = expression::ExprKind<'a, Operand<'a>>;

/// A procedure, a method, or the program itself.
#[derive(Debug)]
pub struct Procedure<'a> {
    pub name: Name<'a>,
    pub formals: Vec<Typed<'a>>,
    /// False after a syntax error in the formals, when calls cannot be checked.
    pub has_all_formals: bool,
    pub declarations: Vec<Declaration<'a>>,
    pub body: Vec<Statement<'a>>,
    pub end: Span,
    pub extent: Extent,
}

/// A formal or a field.
#[derive(Debug)]
pub struct Typed<'a> {
    pub name: Name<'a>,
    pub ty: Name<'a>,
    pub is_var: bool,
    pub span: Span,
}

#[derive(Debug)]
pub struct Declaration<'a> {
    pub name: Name<'a>,
    pub definition: Definition<'a>,
    pub kind: Kind,
    pub extent: Extent,
}

#[derive(Debug)]
pub enum Definition<'a> {
    Variable(Name<'a>),
    Constant(Name<'a>, Expr<'a>),
    Array(Expr<'a>, Name<'a>),
    Record(Vec<Typed<'a>>),
    Ref(Name<'a>),
    Class {
        parent: Option<Name<'a>>,
        fields: Vec<Typed<'a>>,
        /// The last token before the methods.
        end_of_fields: Span,
        methods: Vec<Procedure<'a>>,
    },
    Procedure(Box<Procedure<'a>>),
    /// It has a syntax error.
    Invalid,
}

#[derive(Debug)]
pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind<'a> {
    Assign(Designator<'a>, Expr<'a>),
    Call(Designator<'a>, Vec<Expr<'a>>),
    Write(Expr<'a>),
    WriteLine,
    Read(Designator<'a>),
    If(Expr<'a>, Vec<Statement<'a>>, Vec<Statement<'a>>),
    While(Expr<'a>, Vec<Statement<'a>>),
    Repeat(Vec<Statement<'a>>, Expr<'a>),
    Loop(Vec<Statement<'a>>),
    /// After a syntax error in the heading, there is only what remains of that.
    For(Result<Box<Counting<'a>>, Expr<'a>>, Vec<Statement<'a>>),
    Exit,
    Collect,
    /// What remains of one with a syntax error.
    Broken(Expr<'a>),
}

#[derive(Debug)]
pub struct Counting<'a> {
    pub counter: Designator<'a>,
    pub first: Expr<'a>,
    pub last: Expr<'a>,
    pub step: Option<Expr<'a>>,
}

#[derive(Debug)]
pub enum Operand<'a> {
    Designator(Designator<'a>),
    New(Name<'a>),
}

#[derive(Debug)]
pub struct Designator<'a> {
    pub name: Name<'a>,
    pub selectors: Vec<(Selector<'a>, Span)>,
}

impl Designator<'_> {
    pub fn span(&self) -> Span {
        self.selectors
            .last()
            .map_or(self.name.span, |&(_, last)| self.name.span.to(last))
    }
}

#[derive(Debug)]
pub enum Selector<'a> {
    Index(Expr<'a>),
    Field(Name<'a>),
    Member(Name<'a>),
    Cast(Name<'a>),
    Follow,
}
