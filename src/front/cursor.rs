//! A parser's place in the tokens, with the means to report a syntax error once and to go on after it.

use std::collections::HashSet;

use super::layout::{Layout, indentation};
use super::lexer;
use super::terminal::Terminal;
use super::token::{Kind, Lexicon, Token};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{Source, Span};
use crate::stack::deepest_nesting;
use crate::wording::quoted;

/// A syntax error has been reported.
#[derive(Clone, Copy)]
pub struct Reported;

pub type Parsed<T> = Result<T, Reported>;

/// What a parser leaves for the checker, besides its tree.
pub struct Reading<'a> {
    pub tokens: Vec<Token<'a>>,
    /// The names in declarations that the parser passed over. Any of them may have been declared there.
    pub skipped: HashSet<&'a str>,
}

pub struct Cursor<'a, 'd> {
    source: &'a Source,
    diagnostics: &'d mut Diagnostics,
    tokens: Vec<Token<'a>>,
    pub position: usize,
    depth: usize,
    deepest: usize,
    last_error: Option<usize>,
    skipped: HashSet<&'a str>,
    /// While a broken statement is read a second time, the position at which it ends.
    salvage_end: Option<usize>,
    is_too_deep: bool,
    /// A block has ended wrongly, so that the ends of those around it mean little.
    pub is_lost: bool,
    /// The openers of the blocks whose closer stands further left than they do.
    outdented: Vec<Span>,
}

impl<'a, 'd> Cursor<'a, 'd> {
    pub fn new(source: &'a Source, lexicon: &Lexicon, diagnostics: &'d mut Diagnostics) -> Self {
        let tokens = lexer::lex(source.text(), lexicon, diagnostics).tokens;
        Self::over(source, tokens, diagnostics)
    }

    pub fn over(
        source: &'a Source,
        tokens: Vec<Token<'a>>,
        diagnostics: &'d mut Diagnostics,
    ) -> Self {
        let skipped = HashSet::new();
        Self {
            source,
            diagnostics,
            tokens,
            position: 0,
            depth: 0,
            deepest: deepest_nesting(),
            last_error: None,
            skipped,
            salvage_end: None,
            is_too_deep: false,
            is_lost: false,
            outdented: Vec::new(),
        }
    }

    /// Expects the end of the file. `None` if the tree is too incomplete to be worth checking.
    pub fn finish(mut self) -> Option<Reading<'a>> {
        if !self.at_end() && !self.is_lost {
            self.expected("the end of the file");
        }
        let start = self.position;
        self.skip_until(|_| false);
        self.doubt_names_since(start);
        let is_whole = !self.is_too_deep && !self.diagnostics.is_full();
        is_whole.then_some(Reading {
            tokens: self.tokens,
            skipped: self.skipped,
        })
    }

    pub fn ahead(&self, distance: usize) -> Token<'a> {
        let last = self.tokens.len() - 1;
        match self.position + distance {
            position if position < self.salvage_end.unwrap_or(last) => self.tokens[position],
            _ => self.tokens[last],
        }
    }

    pub fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub fn previous(&self) -> Token<'a> {
        self.tokens[self.position.saturating_sub(1)]
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.position += usize::from(token.kind != Kind::End);
        token
    }

    pub fn at(&self, terminal: Terminal) -> bool {
        self.peek().is(terminal)
    }

    pub fn at_any(&self, terminals: &[Terminal]) -> bool {
        self.peek().is_any(terminals)
    }

    pub fn at_end(&self) -> bool {
        self.peek().kind == Kind::End
    }

    pub fn at_line_start(&self) -> bool {
        self.source.line_of(self.previous().span.start)
            < self.source.line_of(self.peek().span.start)
    }

    /// Whether a name that is first on its line starts an assignment or a call.
    pub fn at_plain_statement(&self) -> bool {
        self.peek().kind == Kind::Name
            && self
                .ahead(1)
                .is_any(&[Terminal::Becomes, Terminal::OpenParen])
            && self.at_line_start()
    }

    pub fn eat(&mut self, terminal: Terminal) -> bool {
        let is_there = self.at(terminal);
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn expect(&mut self, terminal: Terminal) -> Parsed<Span> {
        if self.at(terminal) {
            Ok(self.advance().span)
        } else {
            Err(self.expected(&format!("`{terminal}`")))
        }
    }

    /// Expects the bracket that matches the one at `open`.
    pub fn close(&mut self, bracket: Terminal, open: Span) -> Parsed<()> {
        if self.eat(bracket) || self.is_salvaging() {
            return Ok(());
        }
        Err(self.fail(
            self.mismatch(&format!("`{bracket}`"))
                .also(open, "to match this"),
        ))
    }

    /// Expects the keyword that ends the block at `opener`, and says whether it was there.
    pub fn close_block(&mut self, closer: Terminal, opener: Token<'_>) -> bool {
        if self.at(closer) {
            if self.is_left_of(opener) {
                self.outdented.push(opener.span);
            }
            self.advance();
            return true;
        }
        if self.is_lost {
            return false;
        }
        let mut error = self
            .mismatch(&format!("`{closer}`"))
            .also(opener.span, format!("to close this `{}`", opener.text));
        let inner = self
            .outdented
            .iter()
            .find(|inner| inner.start > opener.span.start);
        if let Some(&inner) = inner {
            error = error.also(
                inner,
                "but by the indentation, it is this one that is never closed",
            );
        }
        let unclosed = inner.copied().unwrap_or(opener.span);
        let layout = Layout {
            source: self.source,
            tokens: &self.tokens[..=self.position],
        };
        self.get_lost(error.help_if(layout.place_for_closer(unclosed, opener.span, closer)));
        false
    }

    /// Whether the next token starts a line that is indented less than that of `opener`.
    pub fn is_left_of(&self, opener: Token<'_>) -> bool {
        self.at_line_start()
            && indentation(self.source, self.peek().span) < indentation(self.source, opener.span)
    }

    /// Reports a block that ends wrongly, unless one already has.
    fn get_lost(&mut self, error: Diagnostic) {
        if !self.is_lost {
            self.fail(error);
        }
        self.is_lost = true;
    }

    /// Reports a `;` that is missing, and says whether the parser can go on as if it were there.
    pub fn semicolon(&mut self, next_may_start: bool) -> Parsed<()> {
        if self.eat(Terminal::Semicolon) {
            return Ok(());
        }
        if !next_may_start && !self.at_line_start() {
            return Err(self.expected("`;`"));
        }
        self.fail(
            Diagnostic::error(
                self.previous().span.after(),
                format!("expected `;`, found {}", self.found()),
            )
            .label("add `;` here")
            .guess(self.previous().span.after(), ";"),
        );
        Ok(())
    }

    pub fn name(&mut self) -> Parsed<Token<'a>> {
        let token = self.peek();
        if token.kind == Kind::Name {
            return Ok(self.advance());
        }
        if self.is_salvaging() {
            // A name that is still to be typed.
            let span = self.previous().span.after();
            return Ok(Token {
                kind: Kind::Name,
                text: "",
                span,
                is_faulty: true,
            });
        }
        let is_keyword =
            token.terminal().is_some_and(Terminal::is_keyword) && !self.at_line_start();
        Err(self.fail(
            self.mismatch("a name")
                .help_if(is_keyword.then(|| format!("`{}` is a keyword", token.text))),
        ))
    }

    pub fn integer(&mut self) -> Parsed<Token<'a>> {
        if self.peek().kind == Kind::Integer {
            Ok(self.advance())
        } else {
            Err(self.expected("a whole number"))
        }
    }

    /// Expects the `.` after the `END` at `end`.
    pub fn close_program(&mut self, end: Span) {
        if !self.eat(Terminal::Dot) {
            self.get_lost(self.mismatch("`.`").also(end, "the program ends here"));
        }
    }

    /// `item { separator item }`
    pub fn separated<T>(
        &mut self,
        separator: Terminal,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `"(" [ item { "," item } ] ")"`
    pub fn arguments<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let open = self.expect(Terminal::OpenParen)?;
        let items = if self.at(Terminal::CloseParen) {
            Vec::new()
        } else {
            self.separated(Terminal::Comma, item)?
        };
        self.close(Terminal::CloseParen, open)?;
        Ok(items)
    }

    fn found(&self) -> String {
        if self.at_end() {
            "the end of the file".to_owned()
        } else {
            quoted(self.peek().text)
        }
    }

    pub fn mismatch(&self, what: &str) -> Diagnostic {
        Diagnostic::error(
            self.peek().span,
            format!("expected {what}, found {}", self.found()),
        )
    }

    /// The same for a line that may stop too soon, where the next line is not at fault.
    pub fn unfinished(&self, what: &str) -> Diagnostic {
        if !self.at_line_start() {
            return self.mismatch(what);
        }
        Diagnostic::error(
            self.previous().span.after(),
            format!("expected {what}, found the end of the line"),
        )
    }

    pub fn text_of(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    pub fn expected(&mut self, what: &str) -> Reported {
        self.fail(self.mismatch(what))
    }

    /// Reports an error at the next token, unless it follows from one just before.
    pub fn fail(&mut self, error: Diagnostic) -> Reported {
        let is_new = self.last_error.replace(self.position) != Some(self.position);
        if is_new
            && !self.peek().is_faulty
            && self.previous().kind != Kind::Invalid
            && !self.is_too_deep
            && !self.is_salvaging()
        {
            self.diagnostics.push(error);
        }
        Reported
    }

    /// Reports something that does not disturb the parse.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        if !self.is_salvaging() {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn is_salvaging(&self) -> bool {
        self.salvage_end.is_some()
    }

    /// Reads the tokens from `start` up to here once more, in silence. A missing name or bracket is taken to be there.
    pub fn salvage<T>(&mut self, start: usize, read: impl FnOnce(&mut Self) -> T) -> T {
        let (end, last_error) = (self.position, self.last_error);
        self.salvage_end = Some(end);
        self.position = if self.is_too_deep { end } else { start };
        let result = read(self);
        self.salvage_end = None;
        (self.position, self.last_error) = (end, last_error);
        result
    }

    /// From `start` to the `END` that has just been taken. If that is missing, the block reaches up to the next token.
    pub fn reach(&self, start: Span) -> Span {
        match self.peek() {
            _ if self.previous().is(Terminal::End) && !self.is_lost => self.since(start),
            _ if self.at_end() => Span::new(start.start as usize, self.source.text().len()),
            next => Span {
                end: next.span.start.max(start.start),
                ..start
            },
        }
    }

    pub fn skip_until(&mut self, stop: impl Fn(&Self) -> bool) {
        while !self.at_end() && !stop(self) {
            self.position += 1;
        }
        self.last_error = Some(self.position);
    }

    /// Goes on after a statement or declaration that began at `start` and failed: past its `;`, or at `stop`.
    pub fn recover(&mut self, start: usize, stop: impl Fn(&Self) -> bool) {
        self.skip_until(|cursor| {
            cursor.at(Terminal::Semicolon) || (cursor.position > start && stop(cursor))
        });
        self.eat(Terminal::Semicolon);
    }

    pub fn doubt_names_since(&mut self, start: usize) {
        self.skipped.extend(
            self.tokens[start..self.position]
                .iter()
                .filter(|it| it.kind == Kind::Name)
                .map(|it| it.text),
        );
    }

    /// Parses something inside something else. Past the limit, the whole parse ends.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        if self.depth == self.deepest && !self.is_too_deep {
            self.is_too_deep = true;
            let error = Diagnostic::error(self.peek().span, "this is nested too deeply");
            self.diagnostics
                .push(error.label(format!("the limit is {} levels", self.deepest)));
            self.skip_until(|_| false);
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }
}
