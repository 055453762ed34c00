//! Warns of C's escapes in a string, where Luca has none.

use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub fn warning(text: &str, span: Span) -> Option<Diagnostic> {
    let is_windows_path = text
        .as_bytes()
        .array_windows()
        .any(|[drive, colon, slash]| drive.is_ascii_uppercase() && [*colon, *slash] == *br":\");
    if is_windows_path && !text.ends_with(r"\n") {
        return None;
    }
    let mut rests = text.match_indices('\\').map(|(at, _)| &text[at + 1..]);
    let (letter, meaning, advice) = rests.find_map(escape)?;
    let warning = Diagnostic::warning(
        span,
        format!(r"`\{letter}` is no {meaning} in a Luca string"),
    )
    .label(format!("this prints a backslash and then `{letter}`"));
    Some(warning.help(advice))
}

/// If C would read what follows a backslash as an escape: its letter, what it would be, and what to write instead.
fn escape(rest: &str) -> Option<(char, &'static str, &'static str)> {
    const AS_IT_IS: &str = "a string has no escapes; write the character itself";
    let has_digits = |count| {
        rest.bytes()
            .skip(1)
            .take_while(u8::is_ascii_hexdigit)
            .count()
            >= count
    };
    let letter = rest.chars().next()?;
    let (meaning, advice) = match letter {
        'n' | 'r' => ("line end", "end the line with `WRITELN;`"),
        't' => ("tab", "type a tab in the string, or use spaces"),
        '\\' | '\'' | '?' => ("escape", AS_IT_IS),
        'a' | 'b' | 'e' | 'f' | 'v' | '0'..='7' => ("control character", AS_IT_IS),
        'x' if has_digits(1) => ("character code", AS_IT_IS),
        'u' | 'U' if has_digits(4) => ("character code", AS_IT_IS),
        _ => return None,
    };
    Some((letter, meaning, advice))
}
