//! Source text: the one place where bytes are decoded and line ends made uniform.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::limits::MAX_SOURCE_BYTES;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(hidden)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub const EVERYTHING: Self = Self {
        start: 0,
        end: u32::MAX,
    };

    pub fn new(start: usize, end: usize) -> Self {
        Self {
            start: start as u32,
            end: end as u32,
        }
    }

    pub fn to(self, last: Span) -> Self {
        Self {
            start: self.start,
            end: last.end.max(self.start),
        }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Self {
        Self {
            start: self.end,
            end: self.end,
        }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Why some bytes are not a program text.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SourceError {
    /// There are more than [`MAX_SOURCE_BYTES`].
    #[error("it is larger than the limit of {} MiB", MAX_SOURCE_BYTES >> 20)]
    TooLarge,
    /// There is nothing but white space.
    #[error("it is empty")]
    Empty,
    /// The bytes are not text.
    #[error("it is a binary file, not program text")]
    Binary,
    /// The text is in an encoding that is not supported, or is damaged.
    #[error("it seems to be {0}; save it as UTF-8")]
    Encoding(&'static str),
}

/// A program text and the name that messages give it.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    /// The first character that was not UTF-8, in a text that otherwise is.
    stray_byte: Option<Span>,
}

impl Source {
    /// Decodes UTF-8, UTF-16 with a byte-order mark, or Windows-1252, with any kind of line end.
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<Self, SourceError> {
        let (text, stray_byte) = decode(bytes.as_ref())?;
        if text.trim().is_empty() {
            return Err(SourceError::Empty);
        }
        Ok(Self {
            stray_byte,
            ..Self::from_text(name, text)
        })
    }

    pub(crate) fn from_text(name: impl Into<String>, text: String) -> Self {
        let line_starts = std::iter::once(0)
            .chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1))
            .collect();
        Self {
            name: name.into(),
            text,
            line_starts,
            stray_byte: None,
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The name without its folders, so that output does not depend on where it was made.
    pub(crate) fn file_name(&self) -> &str {
        self.name
            .rsplit(std::path::is_separator)
            .next()
            .unwrap_or_default()
    }

    pub(crate) fn stray_byte(&self) -> Option<Span> {
        self.stray_byte
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The start of a span, with at most this many bytes.
    pub(crate) fn shortened(&self, span: Span, most: u32) -> Span {
        Span::new(
            span.start as usize,
            self.text
                .floor_char_boundary(span.end.min(span.start + most) as usize),
        )
    }

    /// A span with up to this many bytes more on each side.
    pub(crate) fn widened(&self, span: Span, by: u32) -> Span {
        let [start, end] = [span.start.saturating_sub(by), span.end + by]
            .map(|at| self.text.floor_char_boundary(at as usize));
        Span::new(start, end)
    }

    /// The number, from 1, of the line that holds a byte.
    pub(crate) fn line_of(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The number, from 1, of a byte's character in its line.
    pub(crate) fn column_of(&self, offset: u32) -> u32 {
        let line = self.line_span(self.line_of(offset));
        let before = &self.text[line.start as usize..offset as usize];
        before.chars().count() as u32 + 1
    }

    /// A line without its end; empty if there is no such line.
    pub(crate) fn line_span(&self, line: u32) -> Span {
        let start_of = |line: u32| {
            self.line_starts
                .get(line as usize)
                .map(|&start| start as usize)
        };
        let start = line
            .checked_sub(1)
            .and_then(start_of)
            .unwrap_or(self.text.len());
        Span::new(
            start,
            start_of(line).map_or(self.text.len(), |next| next.saturating_sub(1).max(start)),
        )
    }
}

/// Gives text with LF line ends, and the place of the first stray byte in UTF-8.
pub(crate) fn decode(bytes: &[u8]) -> Result<(String, Option<Span>), SourceError> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(SourceError::TooLarge);
    }
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(SourceError::Encoding("UTF-32"));
    }
    let mut first_stray = None;
    let mut mend = |bytes| {
        let (text, offset) = mended(bytes);
        first_stray = offset;
        text.into()
    };
    let is_partly_utf8 = || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    let text = match (Encoding::for_bom(bytes), std::str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) if encoding == UTF_8 => mend(&bytes[mark..]),
        (Some((encoding, mark)), _) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or(SourceError::Encoding(
                "damaged: it is not in the encoding that its byte-order mark names",
            ))?,
        (None, Ok(text)) => text.into(),
        (None, Err(_)) if is_partly_utf8() => mend(bytes),
        (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    };
    if text.contains('\0') {
        let is_wide = bytes.len() >= 8
            && bytes[..8]
                .chunks(2)
                .all(|pair| (pair[0] == 0) != (pair[1] == 0));
        return Err(if is_wide {
            SourceError::Encoding("UTF-16 with no byte-order mark")
        } else {
            SourceError::Binary
        });
    }
    let stray_byte = first_stray.map(|offset| {
        let start = with_plain_line_ends(&text[..offset]).len();
        Span::new(start, start + text.ceil_char_boundary(offset + 1) - offset)
    });
    // DOS editors end a file with Ctrl-Z.
    Ok((
        with_plain_line_ends(text.trim_end_matches('\x1A')),
        stray_byte,
    ))
}

pub(crate) fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// UTF-8 in which any other bytes are taken for Windows-1252, and where the first of those has got to.
fn mended(bytes: &[u8]) -> (String, Option<usize>) {
    let mut text = String::new();
    let mut first_stray = None;
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        if !chunk.invalid().is_empty() {
            first_stray.get_or_insert(text.len());
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }
    }
    (text, first_stray)
}
