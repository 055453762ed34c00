//! What could be written at a place: members after a `.` or an `@`, and elsewhere the names and keywords that fit.

use std::collections::HashSet;

use super::document::Document;
use super::expectation::Expectation;
use crate::front::index::{Kind, ScopeId};
use crate::front::{Terminal, token};
use crate::lvm::instruction::Op;
use crate::lvm::meanings::meaning;

pub struct Completion {
    pub name: String,
    /// `None` for a keyword.
    pub kind: Option<Kind>,
    /// Its declaration.
    pub detail: String,
}

impl Document {
    /// The nearest names come first. None is left out for what has been typed of it, which the editor matches.
    pub fn completions(&self, offset: usize) -> Vec<Completion> {
        let Some(lexicon) = self.lexicon() else {
            return mnemonics();
        };
        let offset = offset as u32;
        if self.is_in_comment_or_literal(offset) {
            return Vec::new();
        }
        let mut before = &self.tokens[..self.tokens_before(offset)];
        if let [earlier @ .., last] = before
            && last.span.end >= offset
            && self
                .source
                .slice(last.span)
                .starts_with(|it: char| it.is_alphabetic() || it == '_')
        {
            before = earlier;
        }
        let last = before.last();
        if let Some(selector) = last.filter(|it| it.is_any(&[Terminal::Dot, Terminal::At])) {
            let next = self
                .tokens
                .get(before.len())
                .map_or(u32::MAX, |it| it.span.start);
            let members = self.index.selections.range(selector.span.end..=next).next();
            return members
                .map(|(_, &scope)| self.names_in(scope, offset))
                .unwrap_or_default();
        }

        let scope = self.index.scope_at(offset);
        let mut completions = scope
            .map(|scope| self.names_in(scope, offset))
            .unwrap_or_default();
        let expectation = Expectation::after(before, self.language, lexicon);
        completions.retain(|it| it.kind.is_some_and(|kind| expectation.allows_name(kind)));
        let keywords = lexicon.keywords.iter();
        let keywords = keywords.filter(|&&it| expectation.allows_keyword(it, self.language));
        let built_in =
            lexicon.predeclared.iter().copied().filter(|&it| {
                matches!(it, "EOF" | "NIL") && expectation.allows_name(Kind::Constant)
            });
        for word in keywords.map(|it| it.text()).chain(built_in) {
            if completions.iter().all(|it| it.name != word) {
                completions.push(keyword(word.to_owned(), ""));
            }
        }
        completions
    }

    fn names_in(&self, scope: ScopeId, offset: u32) -> Vec<Completion> {
        let mut seen = HashSet::new();
        let visible = self
            .index
            .visible(scope, offset)
            .map(|id| &self.index.definitions[id]);
        visible
            .filter(|definition| seen.insert(&definition.name))
            .map(|definition| Completion {
                name: definition.name.clone(),
                kind: Some(definition.kind),
                detail: self.declaration_of(definition),
            })
            .collect()
    }

    fn is_in_comment_or_literal(&self, offset: u32) -> bool {
        let comment = self.comments[..self.comments.partition_point(|it| it.start < offset)].last();
        let is_in_comment = comment.is_some_and(|&it| {
            let is_closed = self
                .lexicon()
                .is_some_and(|lexicon| self.source.slice(it).starts_with(lexicon.block_comment[0]));
            offset < it.end || (offset == it.end && !is_closed)
        });
        let is_in_literal = self.tokens[..self.tokens_before(offset)]
            .last()
            .is_some_and(|it| match it.kind {
                token::Kind::String | token::Kind::Char => offset < it.span.end,
                token::Kind::Integer | token::Kind::Real | token::Kind::Invalid => {
                    offset <= it.span.end
                }
                _ => false,
            });
        is_in_comment || is_in_literal
    }
}

fn keyword(name: String, detail: &str) -> Completion {
    Completion {
        name,
        kind: None,
        detail: detail.to_owned(),
    }
}

fn mnemonics() -> Vec<Completion> {
    let ops = Op::prototypes();
    ops.iter()
        .map(|op| keyword(op.mnemonic(), &meaning(op)))
        .collect()
}
