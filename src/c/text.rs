//! Literals and comments that mean in C what they meant in the program.

use super::code::{Code, Gap, code, join, runtime};
use crate::machine::{Constant, WordSize};

/// Whether a character can stand in C text as itself. Invisible ones draw warnings, and mislead readers.
fn is_legible(character: char) -> bool {
    character == ' ' || character.is_ascii_graphic() || character.is_alphanumeric()
}

/// The most bytes of a program's name for something that the C keeps, so that it fits on a line.
pub const LONGEST_NAME: usize = 40;

/// A string literal. A long one is cut in pieces, between which a line can break.
pub fn string(text: &str) -> Code {
    const LONGEST_PIECE: usize = 70;
    /// A piece this long ends at the next space.
    const LONG_PIECE: usize = 56;
    let whole = unbroken_string(text);
    if whole.len() <= LONGEST_PIECE {
        return whole.into();
    }
    let mut pieces = Vec::new();
    let mut piece = String::new();
    for character in text.chars() {
        let length = unbroken_string(&format!("{piece}{character}")).len();
        if length > LONGEST_PIECE || (length > LONG_PIECE && piece.ends_with(' ')) {
            pieces.push(unbroken_string(&std::mem::take(&mut piece)));
        }
        piece.push(character);
    }
    pieces.push(unbroken_string(&piece));
    join(pieces.into_iter().map(Code::from), &Gap::Space.into())
}

/// Octal escapes have a fixed length, so they cannot swallow a digit that follows.
pub fn unbroken_string(text: &str) -> String {
    let mut literal = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => literal.extend(['\\', character]),
            '\n' => literal += "\\n",
            '\t' => literal += "\\t",
            '?' if literal.ends_with('?') => literal += "\\?",
            _ if is_legible(character) => literal.push(character),
            _ => literal.extend(
                character
                    .to_string()
                    .bytes()
                    .map(|byte| format!("\\{byte:03o}")),
            ),
        }
    }
    literal + "\""
}

pub fn integer(value: i64) -> Code {
    if value == i64::MIN {
        "INT64_MIN".into()
    } else {
        value.to_string().into()
    }
}

fn real(value: f64, word: WordSize) -> String {
    match word {
        _ if value.is_nan() => "__builtin_nanf(\"\")".to_owned(),
        _ if value.is_infinite() => {
            format!("{}__builtin_inff()", if value < 0.0 { "-" } else { "" })
        }
        WordSize::Bits32 => format!("{:?}f", value as f32),
        WordSize::Bits64 => format!("{value:?}"),
    }
}

pub fn constant(value: &Constant, word: WordSize) -> Code {
    /// Within this of an end of the range, a number is easier to read as its distance from there.
    const NEAR: i64 = 1000;
    match *value {
        Constant::Integer(value) if value == word.max() => runtime("LUCA_INT_MAX"),
        Constant::Integer(value) if value == word.min() => runtime("LUCA_INT_MIN"),
        Constant::Integer(value) if value > word.max() - NEAR => {
            code![
                "(",
                runtime("LUCA_INT_MAX"),
                " - ",
                integer(word.max() - value),
                ")"
            ]
        }
        Constant::Integer(value) if value < word.min() + NEAR => {
            code![
                "(",
                runtime("LUCA_INT_MIN"),
                " + ",
                integer(value - word.min()),
                ")"
            ]
        }
        Constant::Integer(value) => integer(value),
        Constant::Real(value) => real(value, word).into(),
        Constant::Char(code) => character(code).into(),
        Constant::String(ref text) => string(text),
        Constant::Null => "NULL".into(),
    }
}

fn character(code: u8) -> String {
    match code {
        b'\'' | b'\\' => format!("'\\{}'", char::from(code)),
        b' '..=b'~' => format!("'{}'", char::from(code)),
        _ => code.to_string(),
    }
}

/// Whether its literal may start with a minus.
pub fn is_negative(value: &Constant) -> bool {
    match *value {
        Constant::Integer(value) => value < 0,
        Constant::Real(value) => value.is_sign_negative(),
        _ => false,
    }
}

/// Text made safe to stand inside `/* */`, and cut to a line's length.
pub fn commentary(text: &str) -> String {
    const LONGEST: usize = 160;
    let mut safe = String::new();
    for (count, character) in text.trim().chars().enumerate() {
        if count == LONGEST {
            return safe + "...";
        }
        if matches!(
            (safe.chars().next_back(), character),
            (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')
        ) {
            safe.push(' ');
        }
        safe.push(if is_legible(character) {
            character
        } else if character.is_whitespace() {
            ' '
        } else {
            '.'
        });
    }
    safe
}
