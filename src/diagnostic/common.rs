//! The errors that the readers of several languages report alike.

use super::Diagnostic;
use crate::limits::MAX_TYPE_DEPTH;
use crate::source::Span;
use crate::wording::look_alike;

pub(crate) fn types_too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, "types are nested too deeply")
        .label(format!("the limit is {MAX_TYPE_DEPTH} levels"))
}

/// The error for bytes that could not be decoded. One such error lists all the lines that have any.
pub(crate) fn not_utf8(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this text is not UTF-8")
        .help("open the file in the encoding that it was written in, and save it as UTF-8")
        .recurring()
}

/// The error for a character that cannot stand where it does.
pub(crate) fn stray_character(character: char, span: Span) -> Diagnostic {
    let code = format!("U+{:04X}", u32::from(character));
    let Some((name, plain)) = look_alike(character) else {
        let shown = if character.is_control() {
            code
        } else {
            format!("`{character}`")
        };
        return Diagnostic::error(span, format!("unexpected character {shown}"));
    };
    let remedy = match plain {
        "" => "delete it".to_owned(),
        " " => "type an ordinary space".to_owned(),
        _ => format!("type `{plain}`"),
    };
    Diagnostic::error(span, format!("unexpected {name} ({code})")).help(format!(
        "this comes of pasting from a PDF or a word processor; {remedy}"
    ))
}
