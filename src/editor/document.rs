//! One version of a text, with all that is known of it.

use std::ops::Range;

use super::rows::Rows;
use crate::diagnostic::{Diagnostic, Diagnostics, Problem};
use crate::front::index::NameIndex;
use crate::front::token::{Kind, Token};
use crate::front::{self, Lexicon, Terminal};
use crate::language::Language;
use crate::limits::MAX_SOURCE_BYTES;
use crate::machine::WordSize;
use crate::source::{Source, SourceError, Span, with_plain_line_ends};
use crate::{format, readers};

/// A token, without its text.
#[derive(Clone, Copy)]
pub(super) struct Lexeme {
    pub kind: Kind,
    pub span: Span,
}

impl Lexeme {
    pub fn terminal(self) -> Option<Terminal> {
        match self.kind {
            Kind::Fixed(terminal) => Some(terminal),
            _ => None,
        }
    }

    pub fn is_any(self, terminals: &[Terminal]) -> bool {
        matches!(self.kind, Kind::Fixed(terminal) if terminals.contains(&terminal))
    }
}

pub struct Document {
    pub(super) source: Source,
    pub(super) language: Language,
    pub(super) word: WordSize,
    pub(super) diagnostics: Diagnostics,
    /// LVM has nothing in these three.
    pub(super) index: NameIndex,
    pub(super) tokens: Vec<Lexeme>,
    pub(super) comments: Vec<Span>,
    /// The others have nothing in this.
    pub(super) rows: Rows,
}

impl Document {
    /// A text that is too large draws an error, and is otherwise taken for an empty one.
    pub fn new(name: &str, text: &str, language: Language, word: WordSize) -> Self {
        if text.len() > MAX_SOURCE_BYTES {
            let mut document = Self::new(name, "", language, word);
            let message = format!("cannot read this text: {}", SourceError::TooLarge);
            let error = Diagnostic::error(Span::default(), message);
            document.diagnostics.push(error);
            return document;
        }
        // A byte-order mark gives way to a space that takes one column too.
        let text = match text.strip_prefix('\u{FEFF}') {
            Some(rest) => format!("\u{A0}{rest}"),
            None => text.to_owned(),
        };
        let mut document = Self {
            source: Source::from_text(name, with_plain_line_ends(&text)).decoded_by_an_editor(),
            language,
            word,
            diagnostics: Diagnostics::default(),
            index: NameIndex::default(),
            tokens: Vec::new(),
            comments: Vec::new(),
            rows: Rows::default(),
        };
        let source = &document.source;
        if !text.trim().is_empty() {
            document.diagnostics =
                match readers::accept(source, language, word, &mut document.index) {
                    Ok(accepted) => accepted.warnings,
                    Err(errors) => errors,
                };
        }
        match document.lexicon() {
            Some(lexicon) => {
                let lexed = front::lexer::lex(source.text(), lexicon, &mut Diagnostics::default());
                let tokens = lexed.tokens.iter().filter(|token| token.kind != Kind::End);
                document.tokens = tokens
                    .map(|&Token { kind, span, .. }| Lexeme { kind, span })
                    .collect();
                document.comments = lexed.comments;
            }
            None => document.rows = Rows::of(source.text()),
        }
        document
    }

    pub fn text(&self) -> &str {
        self.source.text()
    }

    pub fn language(&self) -> Language {
        self.language
    }

    pub fn problems(&self) -> Vec<Problem> {
        self.diagnostics.problems(&self.source)
    }

    /// The language that the text is in, if that is plainly not the document's.
    pub fn actual_language(&self) -> Option<Language> {
        self.diagnostics.actual_language()
    }

    /// The text in the one style. `None` if it has a syntax error, or is LVM.
    pub fn formatted(&self) -> Option<String> {
        format::format(&self.source, self.language).ok()
    }

    /// The line that has an offset, counted from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.source.line_of(offset as u32) as usize - 1
    }

    /// A line without its end. One that is past the last is empty, at the end of the text.
    pub fn line(&self, line: usize) -> Range<usize> {
        let line = u32::try_from(line).unwrap_or(u32::MAX).saturating_add(1);
        self.source.line_span(line).range()
    }

    pub(super) fn lexicon(&self) -> Option<&'static Lexicon> {
        front::lexicon_of(self.language)
    }

    /// How many tokens start before an offset.
    pub(super) fn tokens_before(&self, offset: u32) -> usize {
        self.tokens
            .partition_point(|token| token.span.start < offset)
    }

    /// The code in a span on one line, without its comments.
    pub(super) fn code_in(&self, span: Span) -> String {
        const MOST_TOKENS: usize = 200;
        let tokens = &self.tokens[self.tokens_before(span.start)..self.tokens_before(span.end)];
        let mut code = String::new();
        let mut last_end = span.start;
        for token in tokens.iter().take(MOST_TOKENS) {
            if token.span.start > last_end {
                code.push(' ');
            }
            code += self.source.slice(token.span);
            last_end = token.span.end;
        }
        if tokens.len() > MOST_TOKENS {
            code += " ...";
        }
        code
    }
}
