//! An open text, and the protocol's positions in it, whose columns count UTF-16 code units.

use std::cell::OnceCell;
use std::ops::Range;
use std::path::Path;

use gen_lsp_types::{self as lsp, Position, TextDocumentItem, Uri};
use luca2c::tools::editor::Document;
use luca2c::{Language, WordSize};

use crate::columns::Columns;

pub struct Buffer {
    pub uri: Uri,
    pub version: i32,
    /// As the editor has it, with its own line ends.
    pub text: String,
    language: Language,
    word_size: WordSize,
    /// It is read only when something is asked.
    document: OnceCell<Document>,
    columns: OnceCell<Columns>,
}

/// The offset of a column in a line. One that is past the end means the end.
fn offset_in(line: &str, column: u32) -> usize {
    let mut units = 0;
    let reached = line.char_indices().find(|(_, character)| {
        units += character.len_utf16();
        units > column as usize
    });
    reached.map_or(line.len(), |(offset, _)| offset)
}

pub fn width_of(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

impl Buffer {
    /// `None` if neither the file's extension nor the editor says that it is in one of the languages.
    pub fn open(item: TextDocumentItem, word_size: WordSize) -> Option<Self> {
        let path = item.uri.0.split(['?', '#']).next().unwrap_or_default();
        let named = || clap::ValueEnum::from_str(&item.language_id.to_string(), true).ok();
        Some(Self {
            language: Language::from_path(Path::new(path)).or_else(named)?,
            uri: item.uri,
            version: item.version,
            text: item.text,
            word_size,
            document: OnceCell::new(),
            columns: OnceCell::new(),
        })
    }

    /// Without a range, the whole text is replaced.
    pub fn change(&mut self, range: Option<lsp::Range>, text: &str) {
        let [start, end] = match range {
            Some(range) => [range.start, range.end].map(|position| self.offset_in_text(position)),
            None => [0, self.text.len()],
        };
        self.text
            .replace_range(start.min(end)..end.max(start), text);
        self.document.take();
        self.columns.take();
    }

    /// A line ends in LF, CRLF or CR.
    fn offset_in_text(&self, position: Position) -> usize {
        let mut rest = &self.text[..];
        for _ in 0..position.line {
            let Some(end) = rest.find(['\r', '\n']) else {
                return self.text.len();
            };
            rest = rest[end..].strip_prefix("\r\n").unwrap_or(&rest[end + 1..]);
        }
        let line = rest.split(['\r', '\n']).next().unwrap_or_default();
        self.text.len() - rest.len() + offset_in(line, position.character)
    }

    pub fn document(&self) -> &Document {
        let name = self.uri.0.rsplit('/').next().unwrap_or_default();
        self.document
            .get_or_init(|| Document::new(name, &self.text, self.language, self.word_size))
    }

    /// These three are for the document's text, whose lines end in LF.
    pub fn offset(&self, position: Position) -> usize {
        let document = self.document();
        let line = document.line(position.line as usize);
        line.start + offset_in(&document.text()[line], position.character)
    }

    pub fn position(&self, offset: usize) -> Position {
        let document = self.document();
        let text = document.text();
        let offset = text.floor_char_boundary(offset);
        let line = document.line_of(offset);
        let columns = self.columns.get_or_init(|| Columns::of(text));
        let column = columns.before(offset, text) - columns.before(document.line(line).start, text);
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, range: Range<usize>) -> lsp::Range {
        lsp::Range::new(self.position(range.start), self.position(range.end))
    }
}
