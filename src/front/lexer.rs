//! One lexer for all the languages, steered by a [`Lexicon`]. It reports a bad token and goes on.

use std::collections::HashSet;

use super::spelling;
use super::terminal::Terminal;
use super::token::{Kind, Lexicon, Token};
use crate::diagnostic::{Diagnostic, Diagnostics, stray_character};
use crate::source::Span;
use crate::wording::{NO_BREAK_SPACES, look_alike};

pub struct Lexed<'a> {
    /// The last is always the end.
    pub tokens: Vec<Token<'a>>,
    pub comments: Vec<Span>,
}

/// A misspelt keyword is reported, and taken for what was meant.
pub fn lex<'a>(text: &'a str, lexicon: &Lexicon, diagnostics: &mut Diagnostics) -> Lexed<'a> {
    let mut lexed = lex_as_written(text, lexicon, diagnostics);
    spelling::repair_keywords(&mut lexed.tokens, lexicon, diagnostics);
    lexed
}

/// For a text that is not a whole program, where any name may be declared elsewhere.
pub fn lex_as_written<'a>(
    text: &'a str,
    lexicon: &Lexicon,
    diagnostics: &mut Diagnostics,
) -> Lexed<'a> {
    let mut lexer = Lexer {
        text,
        lexicon,
        diagnostics,
        offset: 0,
        tokens: Vec::new(),
        comments: Vec::new(),
        reported: HashSet::new(),
    };
    while let Some(first) = lexer.rest().chars().next()
        && !lexer.diagnostics.is_full()
    {
        lexer.token(first);
    }
    let mut tokens = lexer.tokens;
    let span = tokens
        .last()
        .map_or_else(Span::default, |last| last.span.after());
    tokens.push(Token {
        kind: Kind::End,
        text: "",
        span,
        is_faulty: lexer.offset < text.len(),
    });
    Lexed {
        tokens,
        comments: lexer.comments,
    }
}

struct Lexer<'a, 'b> {
    text: &'a str,
    lexicon: &'b Lexicon,
    diagnostics: &'b mut Diagnostics,
    offset: usize,
    tokens: Vec<Token<'a>>,
    comments: Vec<Span>,
    /// A bad name or space recurs all through a program, and is reported once.
    reported: HashSet<&'a str>,
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

fn is_word_character(character: char) -> bool {
    character == '_'
        || character.is_alphanumeric() && (character.is_ascii() || look_alike(character).is_none())
}

impl<'a> Lexer<'a, '_> {
    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn span(&self, length: usize) -> Span {
        Span::new(self.offset, self.offset + length)
    }

    fn take(&mut self, kind: Kind, length: usize) {
        let text = &self.rest()[..length];
        let span = self.span(length);
        self.tokens.push(Token {
            kind,
            text,
            span,
            is_faulty: kind == Kind::Invalid,
        });
        self.offset += length;
    }

    fn take_comment(&mut self, length: usize) {
        self.comments.push(self.span(length));
        self.offset += length;
    }

    fn take_as(&mut self, meant: Terminal, length: usize, error: Diagnostic) {
        self.diagnostics.push(error);
        self.tokens.push(Token {
            kind: Kind::Fixed(meant),
            text: meant.text(),
            span: self.span(length),
            is_faulty: true,
        });
        self.offset += length;
    }

    fn refuse(&mut self, length: usize, error: Diagnostic) {
        self.diagnostics.push(error);
        self.take(Kind::Invalid, length);
    }

    fn token(&mut self, first: char) {
        let rest = self.rest();
        let lexicon = self.lexicon;
        match first {
            _ if first.is_ascii_whitespace() || NO_BREAK_SPACES.contains(&first) => {
                self.offset += first.len_utf8()
            }
            _ if lexicon
                .line_comments
                .iter()
                .any(|start| rest.starts_with(start)) =>
            {
                self.take_comment(line_length(rest))
            }
            _ if rest.starts_with(lexicon.block_comment[0]) => self.block_comment(),
            _ if first.is_ascii_digit() || (first == '.' && digits(&rest[1..]) > 0) => {
                self.number()
            }
            _ if is_word_character(first) => self.word(),
            '"' => self.string(),
            '\'' if !self.at_cast() => self.character(),
            _ => self.symbol(first),
        }
    }

    fn block_comment(&mut self) {
        let [open, close] = self.lexicon.block_comment;
        match self.rest()[open.len()..].find(close) {
            Some(length) => self.take_comment(open.len() + length + close.len()),
            None => {
                let error =
                    Diagnostic::error(self.span(open.len()), "this comment is never closed");
                self.refuse(
                    self.rest().len(),
                    error.label(format!("expected a `{close}` to match")),
                );
            }
        }
    }

    fn number(&mut self) {
        let rest = self.rest();
        let whole = digits(rest);
        let fraction = rest[whole..]
            .strip_prefix('.')
            .map(digits)
            .filter(|&count| count > 0 || self.lexicon.has_bare_point);
        let mantissa = whole + fraction.map_or(0, |count| 1 + count);
        let exponent = rest[mantissa..]
            .strip_prefix(['e', 'E'])
            .map(|after| after.strip_prefix(['+', '-']).unwrap_or(after));
        let length = exponent
            .filter(|after| digits(after) > 0)
            .map_or(mantissa, |after| rest.len() - after.len() + digits(after));
        self.take(
            if length == whole {
                Kind::Integer
            } else {
                Kind::Real
            },
            length,
        );
    }

    fn word(&mut self) {
        let rest = self.rest();
        let word = &rest[..rest
            .find(|character| !is_word_character(character))
            .unwrap_or(rest.len())];
        if !word.is_ascii() && self.reported.insert(word) {
            let error = Diagnostic::error(
                self.span(word.len()),
                "a name can hold only ASCII letters, digits and `_`",
            );
            self.diagnostics.push(error);
        }
        let keyword = self
            .lexicon
            .keywords
            .iter()
            .find(|keyword| keyword.text() == word);
        self.take(
            keyword.map_or(Kind::Name, |&keyword| Kind::Fixed(keyword)),
            word.len(),
        );
    }

    fn string(&mut self) {
        let inside = &self.rest()[1..];
        match inside
            .find(['"', '\n'])
            .filter(|&end| inside[end..].starts_with('"'))
        {
            Some(end) => self.take(Kind::String, end + 2),
            None => {
                let line = &inside[..line_length(inside)];
                let error =
                    Diagnostic::error(self.span(1 + line.len()), "this string is never closed")
                        .label("expected a `\"` before the end of the line")
                        .help_if(
                            line.contains(['“', '”'])
                                .then_some("a curly quote does not close a string; type `\"`"),
                        );
                self.refuse(1 + line.len(), error);
            }
        }
    }

    /// In `shape'Circle` the apostrophe follows a designator, where no character literal can stand.
    fn at_cast(&self) -> bool {
        let follows_designator = self.tokens.last().is_some_and(|last| {
            last.kind == Kind::Name || last.is_any(&[Terminal::CloseBracket, Terminal::Caret])
        });
        let is_literal = matches!(self.rest().as_bytes(), [_, _, b'\'', after @ ..] if !after.first().is_some_and(u8::is_ascii_alphabetic));
        self.lexicon.symbols.contains(&Terminal::Apostrophe) && follows_designator && !is_literal
    }

    fn character(&mut self) {
        let rest = self.rest();
        if matches!(rest.as_bytes(), [_, inner, b'\'', ..] if *inner != b'\n') {
            return self.take(Kind::Char, 3);
        }
        let close = rest[1..]
            .find(['\'', '’', '\n'])
            .map(|at| (at + 1, rest[at + 1..].chars().next().unwrap_or('\n')));
        let (length, error) = match close {
            Some((at, '’')) => (
                at + 3,
                stray_character('’', Span::new(self.offset + at, self.offset + at + 3)),
            ),
            Some((at, '\'')) => {
                let error = Diagnostic::error(
                    self.span(at + 1),
                    "expected one ASCII character between the quotes",
                );
                (
                    at + 1,
                    error.help(
                        "a CHAR is one byte and has no escapes; other text goes in double quotes, and `WRITELN` ends a line",
                    ),
                )
            }
            _ => (
                line_length(rest),
                Diagnostic::error(self.span(1), "this character is never closed")
                    .label("expected a `'` to match"),
            ),
        };
        self.refuse(length, error);
    }

    fn symbol(&mut self, first: char) {
        let rest = self.rest();
        let symbol = self
            .lexicon
            .symbols
            .iter()
            .find(|symbol| rest.starts_with(symbol.text()));
        match symbol {
            Some(&symbol) => self.take(Kind::Fixed(symbol), symbol.text().len()),
            None => self.stray(first),
        }
    }

    /// Goes on as if the character that was meant had been typed.
    fn stray(&mut self, character: char) {
        let length = character.len_utf8();
        let plain = look_alike(character).map(|(_, plain)| plain);
        let error = stray_character(character, self.span(length)).recurring();
        match plain {
            Some("" | " ") => {
                if self.reported.insert(&self.rest()[..length]) {
                    self.diagnostics.push(error);
                }
                self.offset += length;
            }
            Some(quote @ ("\"" | "'")) => {
                let after = &self.rest()[length..];
                let closes = |it: char| {
                    quote.starts_with(it) || look_alike(it).is_some_and(|(_, plain)| plain == quote)
                };
                let close = after
                    .char_indices()
                    .take_while(|&(_, it)| it != '\n')
                    .find(|&(_, it)| closes(it));
                self.refuse(
                    length + close.map_or(0, |(at, it)| at + it.len_utf8()),
                    error,
                );
            }
            Some(text)
                if let Some(&symbol) = self
                    .lexicon
                    .symbols
                    .iter()
                    .find(|symbol| symbol.text() == text) =>
            {
                self.take_as(symbol, length, error)
            }
            _ => self.refuse(length, error),
        }
    }
}
