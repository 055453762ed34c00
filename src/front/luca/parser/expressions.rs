//! Luca's operators and designators.

use crate::front::cursor::{Cursor, Parsed};
use crate::front::expression;
use crate::front::luca::syntax::{Designator, Expr, Operand, Selector};
use crate::front::terminal::Terminal;
use crate::front::token::Kind;
use crate::source::Span;

impl<'a> expression::Operand<'a> for Operand<'a> {
    const LEVELS: &'static [&'static [Terminal]] = &[
        &[Terminal::Or],
        &[Terminal::And],
        &[
            Terminal::Less,
            Terminal::LessEqual,
            Terminal::Equal,
            Terminal::Hash,
            Terminal::GreaterEqual,
            Terminal::Greater,
            Terminal::Isa,
        ],
        &[Terminal::Plus, Terminal::Minus],
        &[Terminal::Star, Terminal::Slash, Terminal::Percent],
    ];
    const PREFIXES: &'static [Terminal] = &[
        Terminal::Minus,
        Terminal::Not,
        Terminal::Trunc,
        Terminal::Float,
    ];

    /// `operand = ... | "NEW" type_name | designator`
    fn parse(cursor: &mut Cursor<'a, '_>) -> Parsed<Self> {
        if cursor.eat(Terminal::New) {
            return super::type_name(cursor).map(Self::New);
        }
        if cursor.peek().kind != Kind::Name {
            return Err(cursor.expected("an expression"));
        }
        designator(cursor).map(Self::Designator)
    }
}

/// ```text
/// designator = name { selector }
/// selector   = "[" expression "]" | "." name | "@" name | "^" | ( "`" | "'" ) name
/// ```
pub fn designator<'a>(cursor: &mut Cursor<'a, '_>) -> Parsed<Designator<'a>> {
    let name = cursor.name()?;
    let mut selectors = Vec::new();
    loop {
        let start = cursor.peek().span;
        let selector = if cursor.eat(Terminal::OpenBracket) {
            Selector::Index(index(cursor, start)?)
        } else if cursor.eat(Terminal::Dot) {
            Selector::Field(cursor.name()?)
        } else if cursor.eat(Terminal::At) {
            Selector::Member(cursor.name()?)
        } else if cursor.eat(Terminal::Caret) {
            Selector::Follow
        } else if cursor.eat(Terminal::Backquote) || cursor.eat(Terminal::Apostrophe) {
            Selector::Cast(cursor.name()?)
        } else {
            return Ok(Designator { name, selectors });
        };
        selectors.push((selector, cursor.since(start)));
    }
}

/// `expression "]"`, after the bracket at `open`.
fn index<'a>(cursor: &mut Cursor<'a, '_>, open: Span) -> Parsed<Expr<'a>> {
    let index = Expr::parse(cursor)?;
    cursor.close(Terminal::CloseBracket, open)?;
    Ok(index)
}
