//! Cuts the tokens into logical lines, and finds how deep each is nested.

use std::ops::Range;

use super::spacing::ends_operand;
use crate::front::token::{Kind, Token};
use crate::front::{Lexicon, Terminal};
use crate::language::Language;

pub struct Line {
    pub tokens: Range<usize>,
    pub depth: usize,
    /// The depth of the comments above it. If the line closes a block, they are still inside that block.
    pub depth_above: usize,
}

struct Cutter<'a> {
    language: Language,
    lexicon: &'a Lexicon,
    /// What has opened each block that is open.
    blocks: Vec<Terminal>,
    /// How many brackets are open within the line.
    brackets: usize,
    /// The last token has ended its line.
    is_line_over: bool,
    /// The last token has closed the body of NQC's `DO`, whose test goes on the same line.
    awaits_test: bool,
}

/// The last of the tokens is the end of the text, which gets a line of its own.
pub fn cut(tokens: &[Token<'_>], language: Language, lexicon: &Lexicon) -> Vec<Line> {
    let mut cutter = Cutter {
        language,
        lexicon,
        blocks: Vec::new(),
        brackets: 0,
        is_line_over: true,
        awaits_test: false,
    };
    let mut lines: Vec<Line> = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        let last = position.checked_sub(1).map(|it| &tokens[it]);
        let depth_above = cutter.blocks.len();
        match (cutter.before(last, token), lines.last_mut()) {
            (false, Some(line)) => line.tokens.end += 1,
            _ => lines.push(Line {
                tokens: position..position + 1,
                depth: cutter.blocks.len(),
                depth_above,
            }),
        }
        cutter.after(last, token, tokens.get(position + 1));
    }
    lines
}

impl Cutter<'_> {
    /// Closes what the token closes, and says whether it starts a line.
    fn before(&mut self, last: Option<&Token<'_>>, token: &Token<'_>) -> bool {
        let awaits_test = std::mem::take(&mut self.awaits_test);
        if self.brackets > 0 {
            return false;
        }
        let ends_methods = token.is(Terminal::CloseBracket);
        let ends_declarations = token.is(Terminal::Begin) && self.language == Language::Minilax;
        if token.is_any(self.lexicon.closing) || ends_methods || ends_declarations {
            self.awaits_test =
                self.blocks.pop() == Some(Terminal::Do) && self.language == Language::Nqc;
            return true;
        }
        // Luca's heading of a procedure, and most of NQC's statements, need no `;`.
        let is_word =
            token.kind == Kind::Name || token.terminal().is_some_and(Terminal::is_keyword);
        let follows_on = match self.language {
            Language::Nqc => {
                is_word
                    && !awaits_test
                    && last.is_some_and(|it| ends_operand(it) || it.is(Terminal::End))
            }
            _ => token.is_any(&[
                Terminal::Var,
                Terminal::Type,
                Terminal::Const,
                Terminal::Procedure,
            ]),
        };
        self.is_line_over || follows_on || token.is(Terminal::Begin) || token.kind == Kind::End
    }

    /// Opens what the token opens.
    fn after(&mut self, last: Option<&Token<'_>>, token: &Token<'_>, next: Option<&Token<'_>>) {
        let opens_methods =
            token.is(Terminal::OpenBracket) && next.is_some_and(|it| it.is(Terminal::Method));
        let opens_block =
            token.is_any(self.lexicon.opening) || token.is(Terminal::Declare) || opens_methods;
        self.is_line_over = opens_block || (token.is(Terminal::Semicolon) && self.brackets == 0);
        match token.terminal() {
            Some(_) if opens_block && last.is_some_and(|it| it.is(Terminal::Do)) => {
                self.blocks.push(Terminal::Do)
            }
            Some(opener) if opens_block => self.blocks.push(opener),
            Some(Terminal::OpenParen | Terminal::OpenBracket) => self.brackets += 1,
            Some(Terminal::CloseParen | Terminal::CloseBracket) => {
                self.brackets = self.brackets.saturating_sub(1)
            }
            _ => {}
        }
    }
}
