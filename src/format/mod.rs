//! The formatter: one style for Luca, MiniLAX and NQC.
//!
//! It works on the tokens of a text that parses, and only chooses the white space between them. `lines` cuts them into
//! logical lines, a statement or a heading to each. `spacing` says what lies between two tokens, and `layout` wraps each
//! logical line with a Wadler-style printer. `comments` then moves the later lines of block comments. The result is read
//! again, and is used only if its tokens and comments are the same.

mod comments;
mod encoding;
mod layout;
mod lines;
mod spacing;

use crate::diagnostic::{Diagnostic, Diagnostics, not_utf8};
use crate::front::lexer::{Lexed, lex_as_written};
use crate::front::{self, Lexicon};
use crate::language::Language;
use crate::limits::MAX_SOURCE_BYTES;
use crate::readers;
use crate::source::{Source, Span};
use crate::stack::with_stack_for;
use comments::{Commented, without_indentation};

fn refuse(message: &str) -> Diagnostics {
    let mut diagnostics = Diagnostics::default();
    diagnostics.push(Diagnostic::error(Span::default(), message));
    diagnostics
}

fn too_large() -> Diagnostics {
    let limit = MAX_SOURCE_BYTES >> 20;
    refuse(&format!(
        "once formatted, this would be larger than the limit of {limit} MiB"
    ))
}

/// The text of a source in the one style, with LF line ends, or else its syntax errors.
pub fn format(source: &Source, language: Language) -> Result<String, Diagnostics> {
    let lexicon = front::lexicon_of(language)
        .ok_or_else(|| refuse("only Luca, MiniLAX and NQC can be formatted"))?;
    readers::check_syntax(source, language)?;
    let text = source.text();
    let lexed = lex_as_written(text, lexicon, &mut Diagnostics::default());
    let laid_out = with_stack_for(language, || {
        layout::lay_out(text, &lexed, language, lexicon)
    });
    let laid_out = laid_out.ok_or_else(too_large)?;
    let before = Commented {
        text,
        comments: &lexed.comments,
    };
    let after = Commented {
        text: &laid_out,
        comments: &lex_as_written(&laid_out, lexicon, &mut Diagnostics::default()).comments,
    };
    let formatted = comments::moved_whole(&before, &after).ok_or_else(too_large)?;
    if pieces(&formatted, lexicon) != pieces(text, lexicon) {
        return Err(refuse(
            "internal error: formatting would have changed more than white space",
        ));
    }
    Ok(formatted)
}

/// The same for a file, whose encoding and line ends are kept. `source` is what has been decoded from its `bytes`.
///
/// Bytes that could not be decoded are refused even in a comment, since they could not be written back.
pub fn format_file(
    source: &Source,
    bytes: &[u8],
    language: Language,
) -> Result<Vec<u8>, Diagnostics> {
    if let Some(place) = source.bad_bytes_in(source.whole()) {
        let mut errors = Diagnostics::default();
        errors.push(not_utf8(place));
        return Err(errors);
    }
    let formatted = encoding::encoded_like(&format(source, language)?, bytes);
    if formatted.len() > MAX_SOURCE_BYTES {
        return Err(too_large());
    }
    Ok(formatted)
}

/// The tokens and the lines of the comments, in their order.
fn pieces<'t>(text: &'t str, lexicon: &Lexicon) -> Vec<&'t str> {
    let Lexed {
        tokens,
        mut comments,
    } = lex_as_written(text, lexicon, &mut Diagnostics::default());
    comments.extend(
        tokens
            .iter()
            .map(|token| token.span)
            .filter(|span| !span.range().is_empty()),
    );
    comments.sort();
    comments
        .iter()
        .flat_map(|span| text[span.range()].trim_ascii_end().split('\n'))
        .map(without_indentation)
        .collect()
}
