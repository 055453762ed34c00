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
    /// It has a syntax error. These are the operands that can still be made out.
    Broken(Vec<Piece<'a, O>>),
}

#[derive(Debug)]
pub struct Piece<'a, O> {
    pub operand: Expr<'a, O>,
    /// The names that end by this offset were read as they were meant.
    pub trusted_until: u32,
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
        let start = cursor.position;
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
        let expr = expr.unwrap_or_else(|| {
            Self::remains(cursor, start, |cursor| {
                cursor.skip_until(|cursor| is_over(cursor) || cursor.at(Terminal::Semicolon));
                cursor.eat(Terminal::Semicolon);
            })
        });
        if cursor.at_any(taken) {
            cursor.advance();
        }
        expr
    }

    /// An expression that ends its statement. After an error, what is left of it is passed over, up to `stop`.
    pub fn parse_last(cursor: &mut Cursor<'a, '_>, stop: impl Fn(&Cursor<'a, '_>) -> bool) -> Self {
        let start = cursor.position;
        Self::parse(cursor)
            .unwrap_or_else(|_| Self::remains(cursor, start, |cursor| cursor.skip_until(stop)))
    }

    pub fn missing(span: Span) -> Self {
        Self {
            kind: ExprKind::Broken(Vec::new()),
            span,
        }
    }

    /// What can be made out of some text that began at `start`, and has just been found to have an error. `pass_over`
    /// moves on to its end.
    pub fn remains(
        cursor: &mut Cursor<'a, '_>,
        start: usize,
        pass_over: impl FnOnce(&mut Cursor<'a, '_>),
    ) -> Self {
        const BEFORE_MEMBERS: &[Terminal] = &[
            Terminal::Dot,
            Terminal::At,
            Terminal::Backquote,
            Terminal::Apostrophe,
        ];
        // The token before the error may itself be the mistake, as `print` is in `print x;`.
        let span = cursor.previous().span;
        pass_over(cursor);
        let pieces = cursor.salvage(start, |cursor| {
            let mut pieces = Vec::new();
            while !cursor.at_end() {
                if cursor.peek().kind != Kind::Name || cursor.previous().is_any(BEFORE_MEMBERS) {
                    cursor.advance();
                } else if let Ok(operand) = Self::primary(cursor) {
                    // What is called is no variable, so an error that took it for one would mislead.
                    let trusted_until = if cursor.at(Terminal::OpenParen) {
                        0
                    } else {
                        span.start
                    };
                    pieces.push(Piece {
                        operand,
                        trusted_until,
                    });
                }
            }
            pieces
        });
        Self {
            kind: ExprKind::Broken(pieces),
            span,
        }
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
            _ => match O::parse(cursor) {
                Err(_) if cursor.is_salvaging() => ExprKind::Broken(Vec::new()),
                operand => ExprKind::Operand(operand?),
            },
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
