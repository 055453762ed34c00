//! What lies between two tokens of one line, and how readily a long line is broken there.

use crate::front::Terminal;
use crate::front::token::{Kind, Token};
use crate::language::Language;

const SELECTORS: &[Terminal] = &[
    Terminal::Dot,
    Terminal::DotDot,
    Terminal::At,
    Terminal::Backquote,
    Terminal::Apostrophe,
];
const BUILT_IN_FUNCTIONS: &[Terminal] = &[
    Terminal::Read,
    Terminal::Atoi,
    Terminal::WriteI,
    Terminal::WriteS,
];

/// The operators before which a line may be broken, the loosest first.
const LEVELS: [&[Terminal]; 6] = [
    &[Terminal::To, Terminal::By, Terminal::Of],
    &[Terminal::Or, Terminal::DoubleBar],
    &[Terminal::And, Terminal::DoubleAmpersand],
    &[
        Terminal::Less,
        Terminal::LessEqual,
        Terminal::Equal,
        Terminal::Hash,
        Terminal::BangEqual,
        Terminal::GreaterEqual,
        Terminal::Greater,
        Terminal::Isa,
    ],
    &[Terminal::Plus, Terminal::Minus],
    &[Terminal::Star, Terminal::Slash, Terminal::Percent],
];

pub fn ends_operand(token: &Token<'_>) -> bool {
    let closers = [
        Terminal::CloseParen,
        Terminal::CloseBracket,
        Terminal::Caret,
        Terminal::True,
        Terminal::False,
    ];
    token.terminal().is_none() || token.is_any(&closers)
}

/// Whether the token at `position` is the `[` before a record's or a class's fields.
pub fn opens_fields(tokens: &[Token<'_>], position: usize) -> bool {
    let is_after = |distance, keywords| {
        position
            .checked_sub(distance)
            .is_some_and(|it: usize| tokens[it].is_any(keywords))
    };
    tokens[position].is(Terminal::OpenBracket)
        && (is_after(1, &[Terminal::Record, Terminal::Class]) || is_after(2, &[Terminal::Extends]))
}

/// Whether a space comes before the token at `position`, which is not the first.
pub fn has_space(tokens: &[Token<'_>], position: usize, language: Language) -> bool {
    let (last, token) = (&tokens[position - 1], &tokens[position]);
    let is_after_prefix = last.is_any(&[Terminal::Minus, Terminal::Bang, Terminal::Ampersand])
        && !(last.is(Terminal::Minus) && position > 1 && ends_operand(&tokens[position - 2]));
    match token.terminal() {
        // In Luca, two would start a comment.
        Some(Terminal::Minus) if last.is(Terminal::Minus) => true,
        Some(
            Terminal::Semicolon
            | Terminal::Comma
            | Terminal::CloseParen
            | Terminal::CloseBracket
            | Terminal::Caret,
        ) => false,
        _ if token.is_any(SELECTORS) || last.is_any(SELECTORS) || is_after_prefix => false,
        _ if last.is_any(&[Terminal::OpenParen, Terminal::OpenBracket]) => false,
        // Its report writes `WRITE (a [i])`.
        _ if language == Language::Minilax => true,
        Some(Terminal::OpenParen) => last.kind != Kind::Name && !last.is_any(BUILT_IN_FUNCTIONS),
        Some(Terminal::OpenBracket) => {
            let next = &tokens[position + 1];
            opens_fields(tokens, position)
                || next.is_any(&[Terminal::Method, Terminal::CloseBracket])
        }
        _ => true,
    }
}

/// If a line may be broken before the token at `position`, how readily: 0 is the most.
pub fn break_level(tokens: &[Token<'_>], position: usize) -> Option<usize> {
    let (last, token) = (&tokens[position - 1], &tokens[position]);
    if last.is_any(&[Terminal::Semicolon, Terminal::Comma]) {
        return (!token.is_any(&[Terminal::CloseParen, Terminal::CloseBracket])).then_some(0);
    }
    let is_declaring =
        position > 1 && tokens[position - 2].is_any(&[Terminal::Type, Terminal::Colon]);
    let level = LEVELS
        .iter()
        .position(|operators| token.is_any(operators))?;
    (ends_operand(last) && !is_declaring).then_some(level + 1)
}

pub fn is_logic(token: &Token<'_>) -> bool {
    token.is_any(LEVELS[1]) || token.is_any(LEVELS[2])
}
