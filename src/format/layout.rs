//! Makes a document for the pretty-printer of each logical line, with the comments that lie in it.
//!
//! A comment keeps its company: one after code stays after that code, and one on a line of its own stays on one. No line
//! is ever broken beside a comment, which would change its company, and so make a second run differ from the first.

use std::ops::Range;

use pretty::{Arena, Doc, DocAllocator, DocBuilder};

use super::lines::{Line, cut};
use super::spacing::{break_level, has_space, is_logic, opens_fields};
use crate::front::lexer::Lexed;
use crate::front::token::Token;
use crate::front::{Lexicon, Terminal};
use crate::language::Language;
use crate::limits::MAX_SOURCE_BYTES;
use crate::source::Span;

const WIDTH: usize = 100;
/// Deeper blocks are indented no further, or the text would grow with the square of their depth.
pub const MOST_INDENTATION: usize = 80;

type Piece<'a> = DocBuilder<'a, Arena<'a>>;

struct Layout<'a> {
    arena: &'a Arena<'a>,
    text: &'a str,
    tokens: &'a [Token<'a>],
    comments: &'a [Span],
    language: Language,
    /// The columns of one level.
    indent: isize,
    /// For a bracket that opens, the position of the one that closes it.
    closers: &'a [Option<usize>],
}

/// `None` if the text would become too large to be read again.
pub fn lay_out(
    text: &str,
    lexed: &Lexed<'_>,
    language: Language,
    lexicon: &Lexicon,
) -> Option<String> {
    let closers = match_brackets(&lexed.tokens);
    let mut formatted = String::new();
    for line in cut(&lexed.tokens, language, lexicon) {
        // An arena for each line keeps the memory small.
        let arena = Arena::new();
        let layout = Layout {
            arena: &arena,
            text,
            tokens: &lexed.tokens,
            comments: &lexed.comments,
            language,
            // As in each language's own listings.
            indent: if language == Language::Minilax { 2 } else { 4 },
            closers: &closers,
        };
        formatted += &layout.line(&line).pretty(WIDTH).to_string();
        if formatted.len() > MAX_SOURCE_BYTES {
            return None;
        }
    }
    Some(formatted.trim_ascii_start().to_owned())
}

fn match_brackets(tokens: &[Token<'_>]) -> Vec<Option<usize>> {
    let mut closers = vec![None; tokens.len()];
    let mut open = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        if token.is_any(&[Terminal::OpenParen, Terminal::OpenBracket]) {
            open.push(position);
        } else if token.is_any(&[Terminal::CloseParen, Terminal::CloseBracket])
            && let Some(opener) = open.pop()
        {
            closers[opener] = Some(position);
        }
    }
    closers
}

impl<'a> Layout<'a> {
    /// It starts with the end of the line before.
    fn line(&self, line: &Line) -> Piece<'a> {
        let first = line.tokens.start;
        let is_last = first + 1 == self.tokens.len();
        let (comments, newlines) = self.comments_before(first, true);
        let start = self.new_line(if is_last { 1 } else { newlines });
        let code = self.stretch(line.tokens.clone()).nest(2 * self.indent);
        let column = |depth: usize| (depth as isize * self.indent).min(MOST_INDENTATION as isize);
        comments.nest(column(line.depth_above)) + (start + code).nest(column(line.depth))
    }

    /// Some tokens, without what comes before the first. They are broken at the loosest operators that they have.
    fn stretch(&self, range: Range<usize>) -> Piece<'a> {
        let level_at = |&position: &usize| break_level(self.tokens, position);
        let outer = self.outer_tokens(range.clone());
        let Some(loosest) = outer[1..].iter().filter_map(level_at).min() else {
            return self.unbroken(&outer, range.end);
        };
        let mut starts: Vec<_> = outer[1..]
            .iter()
            .copied()
            .filter(|it| level_at(it) == Some(loosest))
            .collect();
        starts.push(range.end);
        let mut piece = self.stretch(range.start..starts[0]);
        for &[start, end] in starts.array_windows() {
            // A comment after an operator is going to end the line, so the operator stays with what is before it.
            let is_tied = loosest > 0 && self.has_comments_before(start + 1);
            let joint = if is_tied {
                self.arena.space()
            } else {
                self.arena.line()
            };
            let part = self.gap(start, joint) + self.stretch(start..end);
            // Conditions get a line each, if they need several. Any other part goes on the line if all of it fits.
            piece += if is_logic(&self.tokens[start]) {
                part
            } else {
                part.group()
            };
        }
        piece.group()
    }

    /// The positions of those that are not inside brackets, nor close any.
    fn outer_tokens(&self, range: Range<usize>) -> Vec<usize> {
        let next = |&position: &usize| {
            let last = self.closer_within(position, range.end).unwrap_or(position);
            Some(last + 1).filter(|&next| next < range.end)
        };
        std::iter::successors(Some(range.start), next).collect()
    }

    fn closer_within(&self, position: usize, end: usize) -> Option<usize> {
        self.closers[position].filter(|&closer| closer < end)
    }

    /// Tokens with no operator between them. Only what is in their brackets may be broken, or the line after a `:=`.
    fn unbroken(&self, outer: &[usize], end: usize) -> Piece<'a> {
        let mut piece = self.arena.nil();
        for &position in outer {
            if position > outer[0] {
                piece +=
                    match self.tokens[position - 1].is_any(&[Terminal::Becomes, Terminal::Write]) {
                        true => self.gap(position, self.arena.softline()),
                        false => self.gap(position, self.space_before(position)),
                    };
            }
            piece += self.arena.text(self.tokens[position].text);
            match self.closer_within(position, end) {
                Some(closer) if opens_fields(self.tokens, position) && closer > position + 1 => {
                    piece += self.fields(position + 1..closer);
                }
                Some(closer) => piece += self.bracketed(position + 1..closer),
                None => {}
            }
        }
        piece
    }

    /// What is between two brackets, and the second of them.
    fn bracketed(&self, inside: Range<usize>) -> Piece<'a> {
        let mut piece = self.arena.nil();
        if !inside.is_empty() {
            piece = self.gap(inside.start, self.arena.softline_()) + self.stretch(inside.clone());
        }
        piece
            + self.gap(inside.end, self.arena.nil())
            + self.arena.text(self.tokens[inside.end].text)
    }

    /// The same for fields, which are all on one line or each on its own.
    fn fields(&self, inside: Range<usize>) -> Piece<'a> {
        let mut starts: Vec<_> = inside
            .clone()
            .filter(|&it| it == inside.start || break_level(self.tokens, it) == Some(0))
            .collect();
        starts.push(inside.end);
        let mut fields = self.arena.nil();
        for &[start, end] in starts.array_windows() {
            let (comments, newlines) = self.comments_before(start, true);
            let joint = match newlines {
                _ if self.has_comments_before(start) || newlines > 1 => {
                    comments + self.new_line(newlines)
                }
                _ if start == inside.start => self.arena.line_(),
                _ => self.arena.line(),
            };
            fields += joint + self.stretch(start..end).nest(self.indent);
        }
        let (comments, _) = self.comments_before(inside.end, true);
        let joint = if self.has_comments_before(inside.end) {
            self.arena.hardline()
        } else {
            self.arena.line_()
        };
        // They are nested from the start of the declaration, not from where a broken line goes on.
        ((fields + comments).nest(self.indent) + joint + self.arena.text("]"))
            .nest(-2 * self.indent)
            .group()
    }

    fn space_before(&self, position: usize) -> Piece<'a> {
        match has_space(self.tokens, position, self.language) {
            true => self.arena.space(),
            false => self.arena.nil(),
        }
    }

    /// What comes before a token inside a logical line: its comments, or else `joint`.
    fn gap(&self, position: usize, joint: Piece<'a>) -> Piece<'a> {
        match self.comments_before(position, false) {
            _ if !self.has_comments_before(position) => joint,
            (comments, 0) => comments + self.arena.space(),
            (comments, newlines) => comments + self.new_line(newlines),
        }
    }

    /// From the last token to this one. The end of the text comes after any comments.
    fn span_before(&self, position: usize) -> Span {
        let start = position
            .checked_sub(1)
            .map_or(0, |last| self.tokens[last].span.end);
        match position + 1 == self.tokens.len() {
            true => Span::new(start as usize, self.text.len()),
            false => Span::new(start as usize, self.tokens[position].span.start as usize),
        }
    }

    fn spans_of_comments(&self, gap: Span) -> &'a [Span] {
        let first_at = |offset| {
            self.comments
                .partition_point(|comment| comment.start < offset)
        };
        &self.comments[first_at(gap.start)..first_at(gap.end)]
    }

    fn has_comments_before(&self, position: usize) -> bool {
        !self
            .spans_of_comments(self.span_before(position))
            .is_empty()
    }

    /// The comments before a token, and how many line ends come after them. With `ends_line`, one is going to.
    fn comments_before(&self, position: usize, ends_line: bool) -> (Piece<'a>, usize) {
        let gap = self.span_before(position);
        let newlines = |start: u32, end: u32| {
            self.text[start as usize..end as usize]
                .matches('\n')
                .count()
        };
        let comments = self.spans_of_comments(gap);
        let mut piece = self.arena.nil();
        let mut done = gap.start;
        for (number, comment) in comments.iter().enumerate() {
            let text = self.text[comment.range()].trim_ascii_end();
            let next = comments.get(number + 1).map_or(gap.end, |it| it.start);
            let is_last_on_line = newlines(comment.end, next) > 0 || (ends_line && next == gap.end);
            piece += match newlines(done, comment.start) {
                // A remark at the end of a line is no reason to wrap the code before it.
                0 if is_last_on_line => self.weightless("  ") + self.weightless(text),
                0 => self.arena.space() + self.comment(text),
                count => self.new_line(count) + self.comment(text),
            };
            done = comment.end;
        }
        (piece, newlines(done, gap.end))
    }

    /// Only its first line takes room. The others are yet to be moved, so a second run would find them longer or shorter.
    fn comment(&self, text: &'a str) -> Piece<'a> {
        let (first_line, others) = text.split_at(text.find('\n').unwrap_or(text.len()));
        self.arena.text(first_line) + self.weightless(others)
    }

    /// Several blank lines become one.
    fn new_line(&self, newlines: usize) -> Piece<'a> {
        match newlines {
            0 | 1 => self.arena.hardline(),
            _ => self.weightless("\n") + self.arena.hardline(),
        }
    }

    /// Text that takes no room, as the printer reckons.
    fn weightless(&self, text: &'a str) -> Piece<'a> {
        let text = self.arena.alloc(Doc::BorrowedText(text));
        DocBuilder(self.arena, Doc::RenderLen(0, text).into())
    }
}
