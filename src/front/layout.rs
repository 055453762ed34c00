//! What the indentation says of a block that is never closed.

use super::terminal::Terminal;
use super::token::{Kind, Token};
use crate::source::{Source, Span};

/// Of the line that holds `span`.
pub fn indentation(source: &Source, span: Span) -> usize {
    let line = source.slice(source.line_span(source.line_of(span.start)));
    line.len() - line.trim_start().len()
}

pub struct Layout<'a> {
    pub source: &'a Source,
    /// The last is the one that stands where the closer was wanted.
    pub tokens: &'a [Token<'a>],
}

impl Layout<'_> {
    /// Advice on the block that opens at `unclosed`, which is the one at `outer` or lies inside it.
    pub fn place_for_closer(
        &self,
        unclosed: Span,
        outer: Span,
        closer: Terminal,
    ) -> Option<String> {
        // Where blocks end with different words, that of the outer one may not suit the inner.
        let suits = unclosed == outer
            || closer == Terminal::End
            || self.source.slice(unclosed) == self.source.slice(outer);
        let closer = if suits {
            format!("`{closer}`")
        } else {
            "last word".to_owned()
        };
        if let Some(line) = self.line_of_else_if(unclosed) {
            return Some(format!(
                "the `IF` after the `ELSE` on line {line} is a statement in itself, and needs its own {closer}"
            ));
        }
        let line = self.last_line_of_block(unclosed)?;
        Some(format!(
            "by the indentation, its {closer} belongs after line {line}"
        ))
    }

    fn line_of(&self, token: &Token<'_>) -> u32 {
        self.source.line_of(token.span.start)
    }

    fn since(&self, opener: Span) -> &[Token<'_>] {
        &self.tokens[self
            .tokens
            .partition_point(|token| token.span.start < opener.start)..]
    }

    /// Of an `ELSE IF` that is laid out as a part of the `IF` at `opener`.
    fn line_of_else_if(&self, opener: Span) -> Option<u32> {
        let tokens = self.since(opener);
        if !tokens.first()?.is(Terminal::If) {
            return None;
        }
        let is_else_if = |[first, second]: &&[Token<'_>; 2]| {
            first.is(Terminal::Else)
                && second.is(Terminal::If)
                && self.line_of(first) == self.line_of(second)
                && indentation(self.source, first.span) == indentation(self.source, opener)
        };
        let [first, _] = tokens.array_windows().find(is_else_if)?;
        Some(self.line_of(first))
    }

    /// `None` if the block seems to go on right up to a closer, which is then only the wrong one.
    fn last_line_of_block(&self, opener: Span) -> Option<u32> {
        let depth = indentation(self.source, opener);
        let ends_block = |[last, next]: &&[Token<'_>; 2]| {
            self.line_of(last) < self.line_of(next)
                && !next.is(Terminal::Else)
                && indentation(self.source, next.span) <= depth
        };
        let [last, next] = self.since(opener).array_windows().find(ends_block)?;
        let is_wrong_closer = next.kind != Kind::Name
            && next.text.starts_with("END")
            && indentation(self.source, next.span) == depth;
        let is_flat = depth == 0 && self.line_of(last) == self.source.line_of(opener.start);
        (!is_wrong_closer && !is_flat).then(|| self.line_of(last))
    }
}
