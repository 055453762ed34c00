//! Help with a call's actuals. A call is known by its tokens, since it is seldom whole while it is being typed.

use std::ops::Range;

use super::document::Document;
use crate::front::Terminal;
use crate::front::index::{DefinitionId, Kind, Role};
use crate::language::Language;
use crate::source::Span;

const OPENERS: &[Terminal] = &[Terminal::OpenParen, Terminal::OpenBracket];
const CLOSERS: &[Terminal] = &[Terminal::CloseParen, Terminal::CloseBracket];
/// No call goes on past one of these.
const BOUNDS: &[Terminal] = &[
    Terminal::Semicolon,
    Terminal::Becomes,
    Terminal::Begin,
    Terminal::End,
];

pub struct Signature {
    pub heading: String,
    /// Where each formal is in the heading.
    pub formals: Vec<Range<usize>>,
    /// The actual that is being written.
    pub active: usize,
    pub remark: String,
}

/// A label that an editor shows in the text, before an offset.
pub struct Hint {
    pub offset: usize,
    pub label: String,
}

impl Document {
    /// Of the innermost call that is open at `offset`.
    pub fn signature(&self, offset: usize) -> Option<Signature> {
        let mut depth = 0;
        let mut commas = 0;
        for position in (0..self.tokens_before(offset as u32)).rev() {
            let token = self.tokens[position];
            match depth {
                _ if token.is_any(BOUNDS) => break,
                _ if token.is_any(CLOSERS) => depth += 1,
                0 if token.is_any(&[Terminal::Comma]) => commas += 1,
                0 if token.is_any(OPENERS) => match self.callee_before(position) {
                    Some(callee) => return Some(self.signature_of(callee, commas)),
                    None => commas = 0,
                },
                _ if token.is_any(OPENERS) => depth -= 1,
                _ => {}
            }
        }
        None
    }

    /// What is called, if the token at `position` opens a list of actuals.
    fn callee_before(&self, position: usize) -> Option<DefinitionId> {
        let [.., name, open] = self.tokens[..=position] else {
            return None;
        };
        let mention = self.index.mentions.get(&name.span.start)?;
        let is_call = open.is_any(&[Terminal::OpenParen]) && mention.role != Role::Declaration;
        mention
            .definition
            .filter(|&id| is_call && self.index.definitions[id].kind.is_callable())
    }

    fn signature_of(&self, callee: DefinitionId, active: usize) -> Signature {
        let definition = &self.index.definitions[callee];
        let heading = self.code_in(definition.extent.heading);
        let place_of = |formal: Span| {
            let end = self.code_in(definition.extent.heading.to(formal)).len();
            let start = end.saturating_sub(self.code_in(formal).len());
            Some(start..end).filter(|range| heading.get(range.clone()).is_some())
        };
        Signature {
            formals: self
                .index
                .formals(callee)
                .map_while(|it| place_of(it.extent.heading))
                .collect(),
            heading,
            active,
            remark: self.remark_on(definition),
        }
    }

    /// `VAR` at each actual that the callee can change; in LVM, the number of each instruction.
    pub fn hints(&self, range: Range<usize>) -> Vec<Hint> {
        let mut hints = Vec::new();
        if self.language == Language::Lvm {
            hints = self.hints_in_lvm();
        }
        for open in 0..self.tokens.len() {
            let Some(callee) = self.callee_before(open) else {
                continue;
            };
            for (formal, offset) in self.index.formals(callee).zip(self.actuals_after(open)) {
                if formal.kind == (Kind::Formal { is_var: true }) {
                    let label = "VAR".to_owned();
                    hints.push(Hint { offset, label });
                }
            }
        }
        hints.retain(|hint| (range.start..=range.end).contains(&hint.offset));
        hints
    }

    /// Where each starts, after the parenthesis at `open`.
    fn actuals_after(&self, open: usize) -> Vec<usize> {
        let mut starts = Vec::new();
        let mut depth = 0;
        for [token, next] in self.tokens[open..].array_windows() {
            depth += i32::from(token.is_any(OPENERS)) - i32::from(token.is_any(CLOSERS));
            if depth == 0 || next.is_any(BOUNDS) {
                break;
            }
            if depth == 1
                && token.is_any(&[Terminal::OpenParen, Terminal::Comma])
                && !next.is_any(CLOSERS)
            {
                starts.push(next.span.start as usize);
            }
        }
        starts
    }
}
