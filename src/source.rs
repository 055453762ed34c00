//! Source text: the one place where bytes are decoded and line ends made uniform.

use std::ops::Range;

use encoding_rs::UTF_8;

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
    /// The bytes are not text, or not in an encoding that can be read.
    #[error("it is a binary file, or UTF-16 with no byte-order mark; save a program as UTF-8")]
    Binary,
}

/// A program text and the name that messages give it.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    /// Whether each U+FFFD in the text stands for bytes that could not be decoded.
    has_bad_bytes: bool,
}

impl Source {
    /// Decodes UTF-8, or UTF-16 with a byte-order mark, with any kind of line end.
    ///
    /// Bytes that cannot be decoded do no harm in a comment. Anywhere else, compiling reports them at their place.
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<Self, SourceError> {
        let bytes = bytes.as_ref();
        if bytes.len() > MAX_SOURCE_BYTES {
            return Err(SourceError::TooLarge);
        }
        let (text, _, has_bad_bytes) = UTF_8.decode(bytes);
        // DOS editors end a file with Ctrl-Z.
        let text = text.trim_end_matches('\x1A');
        if text.contains('\0') {
            return Err(SourceError::Binary);
        }
        if text.trim().is_empty() {
            return Err(SourceError::Empty);
        }
        Ok(Self {
            has_bad_bytes,
            ..Self::from_text(name, with_plain_line_ends(text))
        })
    }

    /// For a text that an editor has decoded. Editors also put U+FFFD in place of the bytes that they cannot read.
    pub(crate) fn decoded_by_an_editor(self) -> Self {
        Self {
            has_bad_bytes: self.text.contains(char::REPLACEMENT_CHARACTER),
            ..self
        }
    }

    pub(crate) fn from_text(name: impl Into<String>, text: String) -> Self {
        let line_starts = std::iter::once(0)
            .chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1))
            .collect();
        Self {
            name: name.into(),
            text,
            line_starts,
            has_bad_bytes: false,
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

    pub(crate) fn has_bad_bytes(&self) -> bool {
        self.has_bad_bytes
    }

    /// The first place within a span where bytes could not be decoded.
    pub(crate) fn bad_bytes_in(&self, span: Span) -> Option<Span> {
        if !self.has_bad_bytes {
            return None;
        }
        let mark = char::REPLACEMENT_CHARACTER;
        let start = span.start as usize + self.slice(span).find(mark)?;
        Some(Span::new(start, start + mark.len_utf8()))
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub(crate) fn whole(&self) -> Span {
        Span::new(0, self.text.len())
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

    /// A line end at the very end starts no other line.
    pub(crate) fn line_count(&self) -> u32 {
        self.line_of(self.text.len().saturating_sub(1) as u32)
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

pub(crate) fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
