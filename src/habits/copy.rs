//! A copy of the source in which habits are cured, and the way back from its places to the original's.

use crate::source::{Source, Span};

pub struct CuredCopy<'a> {
    original: &'a Source,
    pub source: Source,
    /// In the order they were made. No two overlap.
    cures: Vec<Cure>,
}

struct Cure {
    /// What it replaces in the original.
    old: Span,
    /// Where it stands in the copy.
    new: Span,
    text: String,
}

/// Where a stretch of the copy comes from.
pub enum Origin {
    Original(Span),
    /// It touches the cure of this number. They count from 0.
    Cure(usize),
}

impl<'a> CuredCopy<'a> {
    pub fn of(original: &'a Source) -> Self {
        Self {
            original,
            source: original.clone(),
            cures: Vec::new(),
        }
    }

    /// Each of the `cures` replaces a stretch of the original. Each of the `amendments` replaces a stretch of the copy,
    /// and counts only if that lies inside an earlier cure.
    pub fn change(&mut self, cures: Vec<(Span, String)>, mut amendments: Vec<(Span, String)>) {
        // The last is made first, so that each leaves the places of the others as they are.
        amendments.sort_by_key(|(span, _)| std::cmp::Reverse(*span));
        let mut untouched_until = u32::MAX;
        for (span, text) in amendments {
            if let Some(number) = self.cure_around(span)
                && span.end <= untouched_until
            {
                let cure = &mut self.cures[number];
                let [start, end] = [span.start, span.end].map(|it| (it - cure.new.start) as usize);
                cure.text.replace_range(start..end, &text);
                untouched_until = span.start;
            }
        }
        for (old, text) in cures {
            let new = Span::default();
            self.cures.push(Cure { old, new, text });
        }
        self.write_out();
    }

    /// Makes the copy afresh, and notes where each cure has come to stand.
    fn write_out(&mut self) {
        let mut in_order: Vec<_> = self.cures.iter_mut().collect();
        in_order.sort_by_key(|cure| cure.old);
        let original = self.original.text();
        let mut text = String::new();
        let mut copied = 0;
        for cure in in_order {
            let old = cure.old.range();
            text += &original[copied..old.start.max(copied)];
            cure.new = Span::new(text.len(), text.len() + cure.text.len());
            text += &cure.text;
            copied = old.end.max(copied);
        }
        text += &original[copied..];
        self.source = Source::from_text(self.original.name(), text);
    }

    /// The number of the cure that holds the whole of this stretch of the copy.
    pub fn cure_around(&self, span: Span) -> Option<usize> {
        self.cures.iter().position(|cure| cure.new.contains(span))
    }

    /// What a cure replaces in the original, and its text with all its amendments.
    pub fn cure(&self, number: usize) -> (Span, &str) {
        (self.cures[number].old, &self.cures[number].text)
    }

    pub fn origin(&self, span: Span) -> Origin {
        // Where the last cure before the span ends, in the copy and in the original.
        let mut last_ends = (0, 0);
        for (number, cure) in self.cures.iter().enumerate().rev() {
            if span.start >= cure.new.end && span.end > cure.new.end {
                last_ends = last_ends.max((cure.new.end, cure.old.end));
            } else if span.end > cure.new.start || span.start >= cure.new.start {
                return Origin::Cure(number);
            }
        }
        let (in_copy, in_original) = last_ends;
        Origin::Original(Span {
            start: span.start - in_copy + in_original,
            end: span.end - in_copy + in_original,
        })
    }

    pub fn in_original(&self, span: Span) -> Option<Span> {
        match self.origin(span) {
            Origin::Original(span) => Some(span),
            Origin::Cure(_) => None,
        }
    }
}
