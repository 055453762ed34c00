//! What can be told of a text from its tokens alone, whatever errors it has.

use std::collections::HashSet;

use super::lexer::lex;
use super::spelling::declared_names;
use super::token::{Kind, Lexicon, Token};
use crate::diagnostic::Diagnostics;

/// The text of the first few tokens.
pub fn first_words<'a, const N: usize>(text: &'a str, lexicon: &Lexicon) -> [&'a str; N] {
    let start = &text[..text.floor_char_boundary(1 << 16)];
    let tokens = lex(start, lexicon, &mut Diagnostics::default()).tokens;
    std::array::from_fn(|index| tokens.get(index).map_or("", |token| token.text))
}

pub struct Skim<'a> {
    /// The text with its comments and the insides of its strings blanked out. Every byte keeps its place.
    pub code: Vec<u8>,
    /// The names that seem to be declared somewhere.
    pub declared: HashSet<&'a str>,
}

impl<'a> Skim<'a> {
    pub fn of(text: &'a str, lexicon: &Lexicon) -> Self {
        let tokens = lex(text, lexicon, &mut Diagnostics::default()).tokens;
        Self {
            code: code_alone(text, &tokens),
            declared: declared_names(&tokens, lexicon),
        }
    }
}

fn code_alone(text: &str, tokens: &[Token<'_>]) -> Vec<u8> {
    let blank = |byte| if byte == b'\n' { byte } else { b' ' };
    let mut code: Vec<u8> = text.bytes().map(blank).collect();
    for token in tokens {
        let mut kept = token.span.range();
        // In Luca this starts a comment, but it is seldom meant to.
        if text[kept.end..].starts_with("--;") {
            kept.end += "--;".len();
        }
        code[kept.clone()].copy_from_slice(&text.as_bytes()[kept.clone()]);
        if is_quotation(token, text) && kept.len() > 2 {
            code[kept.start + 1..kept.end - 1].fill(b'_');
        }
    }
    code
}

/// A string in single quotes counts, but not what lies between two words with apostrophes, or an escape.
fn is_quotation(token: &Token<'_>, text: &str) -> bool {
    let follows_letter = text[..token.span.start as usize].ends_with(char::is_alphabetic);
    let is_single_quoted = token.text.starts_with('\'') && token.text.ends_with('\'');
    match token.kind {
        Kind::String | Kind::Char => true,
        Kind::Invalid => is_single_quoted && !follows_letter && !token.text.starts_with("'\\"),
        _ => false,
    }
}
