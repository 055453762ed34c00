//! NQC's typed tree.

use std::fmt;

use index_vec::{IndexVec, define_index_type};

use crate::front::token::Token;
use crate::machine::{Arithmetic, Comparison, Constant};
use crate::source::Span;

define_index_type! {
    /// A formal, the result or a local of one function.
    pub struct VariableId = u32;
}

define_index_type! {
    /// A function of the program.
    pub struct FunctionId = u32;
}

/// `INT` or `STR` behind some number of `REF`s.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Type {
    pub refs: usize,
    pub is_text: bool,
}

impl Type {
    pub const INT: Self = Self {
        refs: 0,
        is_text: false,
    };
    pub const STR: Self = Self {
        refs: 0,
        is_text: true,
    };

    pub fn pointer(self) -> Self {
        Self {
            refs: self.refs + 1,
            ..self
        }
    }

    pub fn target(self) -> Option<Self> {
        self.refs.checked_sub(1).map(|refs| Self { refs, ..self })
    }
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{}{}",
            "REF ".repeat(self.refs),
            if self.is_text { "STR" } else { "INT" }
        )
    }
}

pub struct Program<'a> {
    pub functions: IndexVec<FunctionId, Function<'a>>,
    pub main: FunctionId,
}

pub struct Function<'a> {
    pub name: Token<'a>,
    /// The formals, then the result, then the locals.
    pub variables: IndexVec<VariableId, Variable<'a>>,
    pub formal_count: usize,
    pub has_result: bool,
    pub body: Vec<Statement>,
    pub end: Span,
}

impl Function<'_> {
    pub fn result_variable(&self) -> VariableId {
        VariableId::new(self.formal_count)
    }

    pub fn result(&self) -> Option<Type> {
        self.has_result
            .then(|| self.variables[self.result_variable()].ty)
    }
}

pub struct Variable<'a> {
    pub name: Token<'a>,
    /// For an array or a matrix, that of an element.
    pub ty: Type,
    /// One for an array, two for a matrix.
    pub sizes: Vec<i64>,
    /// Some pointer leads into it.
    pub is_pointed_to: bool,
    /// It is a matrix that is used as a `REF REF INT`, and so needs a pointer to each row.
    pub has_rows: bool,
}

impl Variable<'_> {
    pub fn count(&self) -> i64 {
        self.sizes.iter().product()
    }
}

pub enum Statement {
    Assign(Place, Expr),
    /// A call, whose value is dropped if it has one.
    Call(Call),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// It goes on while the condition is not 0.
    Loop {
        condition: Expr,
        tests_first: bool,
        body: Vec<Statement>,
    },
}

impl Statement {
    /// Of the part that says where it is.
    pub fn span(&self) -> Span {
        match self {
            Self::Assign(place, _) => place.span,
            Self::Call(call) => call.span,
            Self::If(condition, ..) | Self::Loop { condition, .. } => condition.span,
        }
    }
}

pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Expr>,
    pub result: Option<Type>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Callee {
    Function(FunctionId),
    Read,
    Atoi,
    WriteInteger,
    WriteString,
}

pub struct Place {
    pub kind: PlaceKind,
    pub ty: Type,
    pub span: Span,
}

pub enum PlaceKind {
    /// With an index for each of its sizes, or with none for its first element.
    Variable(VariableId, Vec<Expr>),
    /// What a pointer leads to, or lies some elements after that.
    Target(Box<Expr>, Option<Box<Expr>>),
}

pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

pub enum ExprKind {
    Constant(Constant),
    Load(Place),
    Address(Place),
    /// A pointer to the pointers to the rows of a matrix.
    Rows(VariableId),
    Call(Call),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Arithmetic(Box<Expr>, Vec<(Arithmetic, Span, Expr)>),
    /// Its value is 1 or 0.
    Logic(Box<Expr>, Vec<(Logic, Expr)>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Logic {
    Compare(Comparison),
    And,
    Or,
}

impl Expr {
    /// Whether its value can only be 1 or 0.
    pub fn is_truth(&self) -> bool {
        matches!(self.kind, ExprKind::Not(_) | ExprKind::Logic(..))
    }
}
