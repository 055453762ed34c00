//! Tokens, and the description of a language that the lexer makes them from.

use super::terminal::Terminal;
use crate::source::Span;

pub struct Lexicon {
    pub keywords: &'static [Terminal],
    /// A symbol comes before those that it starts with.
    pub symbols: &'static [Terminal],
    /// The keywords that stand just before a name being declared.
    pub declaring: &'static [Terminal],
    /// The keywords just before a sequence of statements, and those just after one.
    pub opening: &'static [Terminal],
    pub closing: &'static [Terminal],
    pub predeclared: &'static [&'static str],
    pub line_comments: &'static [&'static str],
    pub block_comment: [&'static str; 2],
    /// Whether `1.` is a real number.
    pub has_bare_point: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A keyword or a symbol.
    Fixed(Terminal),
    Name,
    Integer,
    Real,
    Char,
    String,
    /// Something that has been reported.
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// For a misspelling, what was meant.
    pub text: &'a str,
    pub span: Span,
    /// It has been reported, so that another error here would only follow from that one.
    pub is_faulty: bool,
}

impl Token<'_> {
    pub fn terminal(&self) -> Option<Terminal> {
        match self.kind {
            Kind::Fixed(terminal) => Some(terminal),
            _ => None,
        }
    }

    pub fn is(&self, terminal: Terminal) -> bool {
        self.kind == Kind::Fixed(terminal)
    }

    pub fn is_any(&self, terminals: &[Terminal]) -> bool {
        terminals.iter().any(|&terminal| self.is(terminal))
    }

    /// A string or character without its quotes.
    pub fn contents(&self) -> &str {
        &self.text[1..self.text.len() - 1]
    }
}
