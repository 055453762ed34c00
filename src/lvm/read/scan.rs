//! Finds the parentheses and atoms of LVM text, with their spans. `sexp` keeps no positions and recurses
//! without limit, so it is given one atom at a time.

use crate::diagnostic::{Checked, Diagnostic, stray_character};
use crate::source::Span;
use crate::wording::{NO_BREAK_SPACES, look_alike};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Open,
    Close,
    Atom,
    UnclosedString,
}

/// Works on bytes, because the end of a program on standard input is found before it is decoded.
pub(crate) struct Scanner<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, offset: 0 }
    }
}

/// The length of the white space character that some bytes start with, if they do.
fn space_length(bytes: &[u8]) -> Option<usize> {
    let first = bytes.first()?;
    if first.is_ascii() {
        return first.is_ascii_whitespace().then_some(1);
    }
    let is_next = |space: &&char| bytes.starts_with(space.encode_utf8(&mut [0; 4]).as_bytes());
    NO_BREAK_SPACES
        .iter()
        .find(is_next)
        .map(|space| space.len_utf8())
}

fn atom_length(bytes: &[u8]) -> usize {
    let ends_atom = |&offset: &usize| {
        b"();".contains(&bytes[offset]) || space_length(&bytes[offset..]).is_some()
    };
    (0..bytes.len()).find(ends_atom).unwrap_or(bytes.len())
}

/// The length of a quoted string, quotes included.
fn string_length(bytes: &[u8]) -> Option<usize> {
    let mut length = 1;
    loop {
        match bytes.get(length)? {
            b'"' => return Some(length + 1),
            b'\\' => length += 2,
            _ => length += 1,
        }
    }
}

impl Iterator for Scanner<'_> {
    type Item = (Token, Span);

    fn next(&mut self) -> Option<(Token, Span)> {
        loop {
            let rest = &self.bytes[self.offset..];
            let until = |stop: fn(&u8) -> bool| rest.iter().position(stop).unwrap_or(rest.len());
            let (token, length) = match rest {
                [] => return None,
                [b';', ..] => (None, until(|byte| b"\n\r".contains(byte))),
                [b'(', ..] => (Some(Token::Open), 1),
                [b')', ..] => (Some(Token::Close), 1),
                [b'"', ..] => match string_length(rest) {
                    Some(length) => (Some(Token::Atom), length),
                    None => (Some(Token::UnclosedString), rest.len()),
                },
                [b'\'', _, b'\'', ..] => (Some(Token::Atom), 3),
                _ if let Some(length) = space_length(rest) => (None, length),
                _ => (Some(Token::Atom), atom_length(rest)),
            };
            self.offset += length;
            if let Some(token) = token {
                return Some((token, Span::new(self.offset - length, self.offset)));
            }
        }
    }
}

#[derive(Debug)]
pub struct Node {
    pub span: Span,
    /// `None` for an atom.
    pub items: Option<Vec<Node>>,
}

/// The program, its two sections, their rows, and the lists in a row.
const DEEPEST: usize = 4;

/// Reads the outermost list, whose `(` has been taken.
pub fn list(text: &str, scanner: &mut Scanner<'_>, open: Span, depth: usize) -> Checked<Node> {
    let mut items = Vec::new();
    while let Some((token, span)) = scanner.next() {
        match token {
            Token::Close => {
                return Ok(Node {
                    span: open.to(span),
                    items: Some(items),
                });
            }
            Token::Open if depth == DEEPEST => {
                return Err(Diagnostic::error(span, "parentheses are nested too deeply")
                    .help("check that each row above ends with its `)`"));
            }
            Token::Open if depth == DEEPEST - 1 && starts_instruction(text, span) => {
                return Err(unclosed(open).also(span, "the next row starts here"));
            }
            Token::Open => items.push(list(text, scanner, span, depth + 1)?),
            Token::Atom => items.push(atom(text, span)?),
            Token::UnclosedString => {
                let quote = Span {
                    start: span.start,
                    end: span.start + 1,
                };
                return Err(Diagnostic::error(quote, "this string is never closed")
                    .label("expected a `\"` to match"));
            }
        }
    }
    Err(unclosed(open))
}

fn unclosed(open: Span) -> Diagnostic {
    Diagnostic::error(open, "this parenthesis is never closed").label("expected a `)` to match")
}

/// A list inside a row holds numbers only, so a word in one means that the row before it was not closed.
fn starts_instruction(text: &str, open: Span) -> bool {
    let mut words = Scanner::new(&text.as_bytes()[open.end as usize..])
        .take(2)
        .take_while(|(token, _)| *token == Token::Atom);
    words.any(|(_, span)| text.as_bytes()[(open.end + span.start) as usize].is_ascii_alphabetic())
}

pub fn atom(text: &str, span: Span) -> Checked<Node> {
    let spelling = &text[span.range()];
    let pasted = spelling
        .char_indices()
        .find(|&(_, character)| look_alike(character).is_some());
    match pasted {
        Some((at, character)) if !spelling.starts_with(['"', '\'']) => {
            let start = span.start as usize + at;
            Err(stray_character(
                character,
                Span::new(start, start + character.len_utf8()),
            ))
        }
        _ => Ok(Node { span, items: None }),
    }
}
