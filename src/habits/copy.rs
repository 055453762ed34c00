//! A copy of the source in which habits are cured, and the way back from its places to the original's.

use crate::source::{Source, Span};

pub struct CuredCopy {
    pub source: Source,
    /// In the order they were made.
    edits: Vec<Edit>,
    /// In the original, the start of the first habit that has no cure.
    end_of_trust: u32,
}

/// The text from `start` to `old_end` became that from `start` to `new_end`.
struct Edit {
    start: u32,
    old_end: u32,
    new_end: u32,
}

impl CuredCopy {
    pub fn of(original: &Source) -> Self {
        Self {
            source: original.clone(),
            edits: Vec::new(),
            end_of_trust: u32::MAX,
        }
    }

    pub fn replace(&mut self, span: Span, replacement: &str) {
        let mut text = self.source.text().to_owned();
        text.replace_range(span.range(), replacement);
        self.source = Source::from_text(self.source.name(), text);
        self.edits.push(Edit {
            start: span.start,
            old_end: span.end,
            new_end: span.start + replacement.len() as u32,
        });
    }

    /// The whole line goes, since a parser may stumble a little before the habit itself.
    pub fn distrust_from(&mut self, span: Span) {
        let line = self.source.line_span(self.source.line_of(span.start));
        let start = self
            .in_original(Span {
                end: line.start,
                ..line
            })
            .or(self.in_original(span));
        if let Some(start) = start {
            self.end_of_trust = start.start;
        }
    }

    /// `None` if what is said of that place may be the fault of a habit or of its cure.
    pub fn in_original(&self, mut span: Span) -> Option<Span> {
        for edit in self.edits.iter().rev() {
            if span.start > edit.new_end {
                span.start = span.start - edit.new_end + edit.old_end;
                span.end = span.end - edit.new_end + edit.old_end;
            } else if span.end >= edit.start {
                return None;
            }
        }
        (span.start < self.end_of_trust).then_some(span)
    }
}
