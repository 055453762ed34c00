//! A copy of the source in which habits are cured, and the way back from its places to the original's.

use crate::source::{Source, Span};

pub struct CuredCopy {
    pub source: Source,
    /// In the order they were made.
    edits: Vec<Edit>,
}

/// The text at `old` became that from its start to `new_end`.
struct Edit {
    old: Span,
    new_end: u32,
}

/// Where a stretch of the copy comes from.
pub enum Origin {
    Original(Span),
    /// It touches the cure of this number. They count from 0.
    Cure(usize),
}

impl CuredCopy {
    pub fn of(original: &Source) -> Self {
        Self {
            source: original.clone(),
            edits: Vec::new(),
        }
    }

    /// The cures come last first, so that each leaves the places of the others as they are.
    pub fn cure<'a>(&mut self, cures: impl Iterator<Item = (Span, &'a str)>) {
        let mut text = self.source.text().to_owned();
        for (old, replacement) in cures {
            text.replace_range(old.range(), replacement);
            let new_end = old.start + replacement.len() as u32;
            self.edits.push(Edit { old, new_end });
        }
        self.source = Source::from_text(self.source.name(), text);
    }

    pub fn origin(&self, mut span: Span) -> Origin {
        for (number, edit) in self.edits.iter().enumerate().rev() {
            if span.start >= edit.new_end && span.end > edit.new_end {
                span.start = span.start - edit.new_end + edit.old.end;
                span.end = span.end - edit.new_end + edit.old.end;
            } else if span.end > edit.old.start || span.start >= edit.old.start {
                return Origin::Cure(number);
            }
        }
        Origin::Original(span)
    }

    pub fn in_original(&self, span: Span) -> Option<Span> {
        match self.origin(span) {
            Origin::Original(span) => Some(span),
            Origin::Cure(_) => None,
        }
    }
}
