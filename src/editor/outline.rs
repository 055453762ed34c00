//! The shape of a text: its declarations as a tree, and the stretches that can be folded away.

use std::ops::Range;

use super::document::Document;
use crate::front::index::Kind;
use crate::language::Language;
use crate::source::Span;

/// Declarations that are nested deeper are listed at this depth.
const DEEPEST: usize = 30;

pub struct Symbol {
    pub name: String,
    pub kind: Kind,
    pub detail: String,
    pub whole: Range<usize>,
    pub name_range: Range<usize>,
    pub children: Vec<Symbol>,
}

/// Lines count from 0. The first stays in view.
pub struct Fold {
    pub first_line: usize,
    pub last_line: usize,
    pub is_comment: bool,
}

impl Document {
    pub fn outline(&self) -> Vec<Symbol> {
        if self.language == Language::Lvm {
            return self.outline_of_lvm();
        }
        let mut definitions: Vec<_> = self.index.definitions.iter().collect();
        definitions.retain(|it| {
            it.span != Span::default() && !matches!(it.kind, Kind::Formal { .. } | Kind::Result)
        });
        definitions.sort_by_key(|it| it.span.start);
        let mut outline: Vec<Symbol> = Vec::new();
        for definition in definitions {
            let mut siblings = &mut outline;
            for _ in 0..DEEPEST {
                let last = siblings.len().wrapping_sub(1);
                if !siblings
                    .get(last)
                    .is_some_and(|it| it.whole.contains(&(definition.span.start as usize)))
                {
                    break;
                }
                siblings = &mut siblings[last].children;
            }
            let whole = definition.extent.whole;
            siblings.push(Symbol {
                name: definition.name.clone(),
                kind: definition.kind,
                detail: self.declaration_of(definition),
                whole: whole.start as usize..whole.end.max(definition.span.end) as usize,
                name_range: definition.span.range(),
                children: Vec::new(),
            });
        }
        outline
    }

    /// No two start on one line.
    pub fn folds(&self) -> Vec<Fold> {
        let mut blocks = self.blocks();
        blocks.extend(
            self.index
                .definitions
                .iter()
                .map(|it| it.extent.whole.range()),
        );
        blocks.extend(self.outline_of_lvm().into_iter().map(|it| it.whole));
        // The line that closes a block stays in view too.
        let mut folds: Vec<_> = blocks
            .into_iter()
            .map(|block| Fold {
                first_line: self.line_of(block.start),
                last_line: self.line_of(block.end).saturating_sub(1),
                is_comment: false,
            })
            .collect();
        for run in self
            .comments
            .chunk_by(|&last, &next| self.are_one_comment(last, next))
        {
            folds.push(Fold {
                first_line: self.line_of(run[0].start as usize),
                last_line: self.line_of(run[run.len() - 1].end as usize),
                is_comment: true,
            });
        }
        folds.retain(|fold| fold.first_line < fold.last_line);
        folds.sort_by_key(|fold| (fold.first_line, std::cmp::Reverse(fold.last_line)));
        folds.dedup_by_key(|fold| fold.first_line);
        folds
    }

    fn are_one_comment(&self, last: Span, next: Span) -> bool {
        let is_on_next_line =
            self.line_of(last.end as usize) + 1 == self.line_of(next.start as usize);
        is_on_next_line && self.starts_line(last) && self.starts_line(next)
    }

    /// From each keyword that opens a sequence of statements to the one that closes it.
    fn blocks(&self) -> Vec<Range<usize>> {
        let Some(lexicon) = self.lexicon() else {
            return Vec::new();
        };
        let mut blocks = Vec::new();
        let mut open = Vec::new();
        for token in &self.tokens {
            let start = token.span.start as usize;
            if token.is_any(lexicon.closing) {
                blocks.extend(open.pop().map(|opening| opening..start));
            }
            if token.is_any(lexicon.opening) {
                open.push(start);
            }
        }
        blocks
    }
}
