//! An expression that is put to a debugger. Each language's own parser reads it, and it is kept in one form for all.

use super::cursor::Cursor;
use super::expression::{self, Expr, ExprKind, Operand};
use super::lexer;
use super::terminal::Terminal;
use super::token::{Kind, Lexicon, Token};
use crate::diagnostic::{Checked, Diagnostics};
use crate::machine::{Constant, WordSize};
use crate::source::Source;

/// In bytes. It bounds the depth of the tree.
const LONGEST: usize = 400;

/// Operators of other languages, with Luca's and NQC's ways to write them.
const FOREIGN_OPERATORS: [(&str, [&str; 2]); 7] = [
    ("==", ["=", "="]),
    (":=", ["=", "="]),
    ("!=", ["#", "!="]),
    ("<>", ["#", "!="]),
    ("&&", ["AND", "&&"]),
    ("||", ["OR", "||"]),
    ("->", ["^.", "DEREF"]),
];

#[derive(Clone, Debug)]
pub enum Query {
    Constant(Constant),
    Name(String),
    Select(Box<Query>, Selector),
    /// `&` too.
    Prefix(Terminal, Box<Query>),
    Binary(Box<Query>, Terminal, Box<Query>),
    Isa(Box<Query>, String),
}

#[derive(Clone, Debug)]
pub enum Selector {
    Index(Box<Query>),
    /// Of a record or of an object.
    Field(String),
    Cast(String),
    /// `^`, or `DEREF`.
    Follow,
}

/// A language's own kinds of operand.
pub trait Queried<'a>: Operand<'a> {
    fn to_query(&self, word: WordSize) -> Checked<Query>;
}

/// Reads all of `text` with `parse`. The error is one line.
pub fn read(
    text: &str,
    lexicon: &Lexicon,
    parse: impl for<'a> FnOnce(&mut Cursor<'a, '_>) -> Option<Checked<Query>>,
) -> Result<Query, String> {
    if text.len() > LONGEST {
        return Err(format!("an expression may have {LONGEST} bytes at most"));
    }
    let source = Source::from_text("", text.to_owned());
    let mut diagnostics = Diagnostics::default();
    let tokens = lexer::lex_as_written(source.text(), lexicon, &mut diagnostics).tokens;
    let mut cursor = Cursor::over(&source, tokens, &mut diagnostics);
    let query = parse(&mut cursor);
    if query.is_some() && !cursor.at_end() {
        cursor.expected("an operator");
    }
    let query = query.and_then(|query| diagnostics.take(query));
    let error = match (diagnostics.first_error(), query) {
        (None, Some(query)) => return Ok(query),
        (error, _) => error.map(|error| error.in_one_line()).unwrap_or_default(),
    };
    let is_like_c = lexicon.symbols.contains(&Terminal::BangEqual);
    let spellings = FOREIGN_OPERATORS.map(|(theirs, ours)| (theirs, ours[usize::from(is_like_c)]));
    let foreign = spellings
        .iter()
        .find(|(theirs, ours)| theirs != ours && text.contains(theirs));
    Err(match foreign {
        Some((":=", _)) => "an expression cannot change a variable; `=` compares".to_owned(),
        Some((theirs, ours)) => format!("`{theirs}` is written `{ours}` here"),
        None => error.replace("the end of the file", "nothing more"),
    })
}

impl Query {
    pub fn of<'a, O: Queried<'a>>(expr: &Expr<'a, O>, word: WordSize) -> Checked<Self> {
        Ok(match &expr.kind {
            _ if let Some(digits) = expr.negated_integer() => literal(digits, true, word)?,
            ExprKind::Literal(token) => literal(*token, false, word)?,
            ExprKind::Operand(operand) => operand.to_query(word)?,
            ExprKind::Group(inner) => Self::of(inner, word)?,
            ExprKind::Prefix(operator, operand) => Self::of(operand, word)?.after(fixed(operator)),
            ExprKind::Chain(first, links) => {
                let mut left = Self::of(first, word)?;
                for (operator, right) in links {
                    left = match (fixed(operator), Self::of(right, word)?) {
                        (Terminal::Isa, Self::Name(class)) => Self::Isa(Box::new(left), class),
                        (operator, right) => {
                            Self::Binary(Box::new(left), operator, Box::new(right))
                        }
                    };
                }
                left
            }
            // It has been reported, so this is never used.
            ExprKind::Broken(_) => Self::Constant(Constant::Null),
        })
    }

    pub fn select(self, selector: Selector) -> Self {
        Self::Select(Box::new(self), selector)
    }

    pub fn after(self, prefix: Terminal) -> Self {
        Self::Prefix(prefix, Box::new(self))
    }

    /// The names that it looks up in a scope.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Name(name) => vec![name],
            Self::Select(left, Selector::Index(right)) | Self::Binary(left, _, right) => {
                [left.names(), right.names()].concat()
            }
            Self::Select(inner, _) | Self::Prefix(_, inner) | Self::Isa(inner, _) => inner.names(),
        }
    }
}

fn fixed(operator: &Token<'_>) -> Terminal {
    let terminal = operator.terminal();
    terminal.expect("internal error: an operator is a keyword or a symbol")
}

fn literal(token: Token<'_>, is_negated: bool, word: WordSize) -> Checked<Query> {
    Ok(Query::Constant(match token.kind {
        Kind::Integer => Constant::Integer(expression::integer(token, is_negated, word)?),
        Kind::Real => Constant::Real(word.round(expression::real(token, word)?)),
        Kind::Char => Constant::Char(token.contents().as_bytes()[0]),
        _ => Constant::String(token.contents().to_owned()),
    }))
}
