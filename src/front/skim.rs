//! What can be told of a text from its tokens alone, whatever errors it has.

use std::collections::HashSet;

use super::lexer::tokens;
use super::terminal::Terminal;
use super::token::{Kind, Lexicon};
use crate::diagnostic::Diagnostics;

/// The text of the first few tokens.
pub fn first_words<'a, const N: usize>(text: &'a str, lexicon: &Lexicon) -> [&'a str; N] {
    let start = &text[..text.floor_char_boundary(1 << 16)];
    let tokens = tokens(start, lexicon, &mut Diagnostics::default());
    std::array::from_fn(|index| tokens.get(index).map_or("", |token| token.text))
}

/// The text with its comments and the insides of its strings blanked out. Every byte keeps its place.
pub fn code_alone(text: &str, lexicon: &Lexicon) -> Vec<u8> {
    let blank = |byte| if byte == b'\n' { byte } else { b' ' };
    let mut code: Vec<u8> = text.bytes().map(blank).collect();
    for token in tokens(text, lexicon, &mut Diagnostics::default()) {
        let mut kept = token.span.range();
        // In Luca this starts a comment, but it is seldom meant to.
        if text[kept.end..].starts_with("--;") {
            kept.end += "--;".len();
        }
        code[kept.clone()].copy_from_slice(&text.as_bytes()[kept.clone()]);
        if matches!(token.kind, Kind::String | Kind::Char) && kept.len() > 2 {
            code[kept.start + 1..kept.end - 1].fill(b'_');
        }
    }
    code
}

/// The names that seem to be declared somewhere.
pub fn declared_names<'a>(text: &'a str, lexicon: &Lexicon) -> HashSet<&'a str> {
    let mut names = HashSet::new();
    for [before, name, after] in tokens(text, lexicon, &mut Diagnostics::default()).array_windows()
    {
        if name.kind == Kind::Name
            && (before.is_any(lexicon.declaring) || after.is(Terminal::Colon))
        {
            names.insert(name.text);
        }
    }
    names
}
