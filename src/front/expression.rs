//! Expressions as all the languages write them, and the values of literals.
//!
//! A run of operators of one level is one flat node, so a tree is only as deep as its source is nested.

use super::cursor::{Cursor, Parsed};
use super::terminal::Terminal;
use super::token::{Kind, Token};
use crate::diagnostic::{Checked, Diagnostic};
use crate::machine::{WordSize, parse_real};
use crate::source::Span;

/// What a language adds to literals, parentheses and operators.
pub trait Operand<'a>: Sized {
    /// The binary operators by level, loosest first.
    const LEVELS: &'static [&'static [Terminal]];
    const PREFIXES: &'static [Terminal];
    /// The loosest level that the operand of a prefix operator takes in.
    const PREFIX_LEVEL: usize = Self::LEVELS.len();

    fn parse(cursor: &mut Cursor<'a, '_>) -> Parsed<Self>;
}

#[derive(Debug)]
pub struct Expr<'a, O> {
    pub kind: ExprKind<'a, O>,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind<'a, O> {
    Literal(Token<'a>),
    Operand(O),
    Group(Box<Expr<'a, O>>),
    Prefix(Token<'a>, Box<Expr<'a, O>>),
    Chain(Box<Expr<'a, O>>, Vec<(Token<'a>, Expr<'a, O>)>),
    /// It has a syntax error.
    Invalid,
}

impl<'a, O: Operand<'a>> Expr<'a, O> {
    /// `expression = operand { operator operand }`
    pub fn parse(cursor: &mut Cursor<'a, '_>) -> Parsed<Self> {
        Self::from_level(cursor, 0)
    }

    /// The condition at the head of a block, which `follower` ends. After an error the rest of it is passed over,
    /// so that the block is still read. Any of the `taken` keywords after it is taken too.
    pub fn parse_heading(
        cursor: &mut Cursor<'a, '_>,
        follower: Terminal,
        taken: &[Terminal],
        starts_body: impl Fn(&Cursor<'a, '_>) -> bool,
    ) -> Self {
        let span = cursor.peek().span;
        let is_over = |cursor: &Cursor<'a, '_>| {
            cursor.at(follower) || cursor.at_any(taken) || starts_body(cursor)
        };
        let mut expr = Self::parse(cursor).ok();
        if expr.is_some() && !cursor.at(follower) {
            cursor.fail(cursor.unfinished(&format!("`{follower}`")));
            // Only the keyword may be wrong. If not, the expression has ended too soon.
            if !is_over(cursor) {
                expr = None;
            }
        }
        if expr.is_none() {
            cursor.skip_until(|cursor| is_over(cursor) || cursor.at(Terminal::Semicolon));
            cursor.eat(Terminal::Semicolon);
        }
        if cursor.at_any(taken) {
            cursor.advance();
        }
        expr.unwrap_or(Self {
            kind: ExprKind::Invalid,
            span,
        })
    }

    /// An expression with no operator looser than the level `loosest`.
    fn from_level(cursor: &mut Cursor<'a, '_>, loosest: usize) -> Parsed<Self> {
        let mut left = cursor.nested(Self::primary)?;
        while let Some(level) =
            (loosest..O::LEVELS.len()).find(|&level| cursor.at_any(O::LEVELS[level]))
        {
            let mut links = Vec::new();
            while cursor.at_any(O::LEVELS[level]) {
                links.push((cursor.advance(), Self::from_level(cursor, level + 1)?));
            }
            left = Self {
                span: cursor.since(left.span),
                kind: ExprKind::Chain(Box::new(left), links),
            };
        }
        Ok(left)
    }

    /// `operand = literal | prefix operand | "(" expression ")" | ...`, where each language has its own rest.
    fn primary(cursor: &mut Cursor<'a, '_>) -> Parsed<Self> {
        let first = cursor.peek();
        let kind = match first.kind {
            Kind::Integer | Kind::Real | Kind::Char | Kind::String => {
                ExprKind::Literal(cursor.advance())
            }
            _ if first.is_any(O::PREFIXES) => ExprKind::Prefix(
                cursor.advance(),
                Box::new(Self::from_level(cursor, O::PREFIX_LEVEL)?),
            ),
            _ if cursor.eat(Terminal::OpenParen) => {
                let inner = Self::parse(cursor)?;
                cursor.close(Terminal::CloseParen, first.span)?;
                ExprKind::Group(Box::new(inner))
            }
            _ => ExprKind::Operand(O::parse(cursor)?),
        };
        Ok(Self {
            kind,
            span: cursor.since(first.span),
        })
    }

    /// The literal in `-literal`, which may be one more than the largest INTEGER.
    pub fn negated_integer(&self) -> Option<Token<'a>> {
        let ExprKind::Prefix(operator, operand) = &self.kind else {
            return None;
        };
        match operand.kind {
            ExprKind::Literal(literal)
                if operator.is(Terminal::Minus) && literal.kind == Kind::Integer =>
            {
                Some(literal)
            }
            _ => None,
        }
    }
}

pub fn integer(literal: Token<'_>, is_negated: bool, word: WordSize) -> Checked<i64> {
    let value = literal
        .text
        .parse::<i128>()
        .ok()
        .map(|value| if is_negated { -value } else { value });
    value
        .and_then(|value| i64::try_from(value).ok())
        .filter(|&value| word.wrap(value) == value)
        .ok_or_else(|| {
            Diagnostic::error(literal.span, "this integer is too large")
                .label(format!("the largest is {}", word.max()))
                .help_if((word == WordSize::Bits32).then_some(NARROW))
        })
}

const NARROW: &str = "this tool was given `--word-size 32`; without that, a word has 64 bits";

pub fn real(literal: Token<'_>, word: WordSize) -> Checked<f64> {
    parse_real(literal.text, word)
        .filter(|&value| word.round(value).is_finite())
        .ok_or_else(|| {
            Diagnostic::error(literal.span, "this real number is too large")
                .label(format!("it does not fit in {} bits", word.bits()))
                .help_if((word == WordSize::Bits32).then_some(NARROW))
        })
}
