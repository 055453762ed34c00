//! What a name stands for, and where else it stands.

use std::ops::Range;

use super::document::Document;
use crate::front::index::{Definition, DefinitionId, Kind, Role};
use crate::language::Language;
use crate::source::Span;

pub struct Hover {
    pub range: Range<usize>,
    /// In the document's language.
    pub code: String,
    /// Plain text, which may be empty.
    pub remark: String,
}

pub struct Occurrence {
    pub range: Range<usize>,
    pub is_declaration: bool,
    pub is_assignment: bool,
}

impl Document {
    pub(super) fn definition_at(&self, offset: usize) -> Option<(Span, DefinitionId)> {
        let mention = self.index.mention_at(offset as u32)?;
        Some((mention.span, mention.definition?))
    }

    pub fn hover(&self, offset: usize) -> Option<Hover> {
        if self.language == Language::Lvm {
            return self.hover_in_lvm(offset);
        }
        let (span, id) = self.definition_at(offset)?;
        let definition = &self.index.definitions[id];
        let mut code = self.declaration_of(definition);
        if definition.kind.is_value() {
            let named = self
                .index
                .mentions_in(definition.extent.heading)
                .filter_map(|it| it.definition);
            let types = named
                .map(|id| &self.index.definitions[id])
                .filter(|it| it.kind.is_type());
            for ty in types.filter(|it| it.span != Span::default()) {
                code += &format!("\n{}", self.declaration_of(ty));
            }
        }
        Some(Hover {
            range: span.range(),
            code,
            remark: self.remark_on(definition),
        })
    }

    pub(super) fn declaration_of(&self, definition: &Definition) -> String {
        match self.code_in(definition.extent.heading) {
            predeclared if predeclared.is_empty() => definition.name.clone(),
            code => code,
        }
    }

    /// The comments just above a declaration that starts its line; or else one that follows its heading on that line.
    pub(super) fn remark_on(&self, definition: &Definition) -> String {
        let heading = definition.extent.heading;
        if heading == Span::default() {
            return match definition.kind {
                Kind::Formal { .. } => "The object whose method this is.".to_owned(),
                _ => "Predeclared.".to_owned(),
            };
        }
        let mut above = Vec::new();
        let mut start = heading.start;
        for comment in self.comments[..self.comments.partition_point(|it| it.start < heading.start)]
            .iter()
            .rev()
        {
            let gap = self
                .source
                .slice(Span::new(comment.end as usize, start as usize));
            if !gap.trim().is_empty()
                || gap.matches('\n').count() > 1
                || !self.starts_line(*comment)
            {
                break;
            }
            above.push(self.words_of(*comment));
            start = comment.start;
        }
        above.reverse();
        let beside = self
            .comments
            .iter()
            .find(|it| it.start >= heading.end)
            .filter(|comment| {
                let gap = self
                    .source
                    .slice(Span::new(heading.end as usize, comment.start as usize));
                gap.trim_matches([' ', '\t', ';']).is_empty()
            });
        match beside {
            Some(comment) if above.is_empty() => self.words_of(*comment),
            _ => above.join("\n"),
        }
    }

    pub(super) fn starts_line(&self, span: Span) -> bool {
        let line = self.line(self.line_of(span.start as usize));
        self.text()[line.start..span.start as usize]
            .trim()
            .is_empty()
    }

    /// A comment without its marks.
    fn words_of(&self, comment: Span) -> String {
        let mut text = self.source.slice(comment);
        if let Some(lexicon) = self.lexicon() {
            let [open, close] = lexicon.block_comment;
            let mut in_line = lexicon
                .line_comments
                .iter()
                .filter_map(|mark| text.strip_prefix(mark));
            let in_block = text
                .strip_prefix(open)
                .and_then(|rest| rest.strip_suffix(close));
            text = in_block.or(in_line.next()).unwrap_or(text);
        }
        Vec::from_iter(text.trim().lines().map(str::trim)).join("\n")
    }

    pub fn definition(&self, offset: usize) -> Option<Range<usize>> {
        if self.language == Language::Lvm {
            return self.definition_in_lvm(offset);
        }
        let span = self.index.definitions[self.definition_at(offset)?.1].span;
        (span != Span::default()).then(|| span.range())
    }

    /// All that mean the same as the name at `offset`. For a method, that takes in its overrides.
    pub fn occurrences(&self, offset: usize) -> Vec<Occurrence> {
        if self.language == Language::Lvm {
            return self.occurrences_in_lvm(offset);
        }
        let Some((_, id)) = self.definition_at(offset) else {
            return Vec::new();
        };
        let family = self.index.family(id);
        let mentions = self.index.mentions.values();
        mentions
            .filter(|mention| {
                mention
                    .definition
                    .is_some_and(|id| self.index.family(id) == family)
            })
            .map(|mention| Occurrence {
                range: mention.span.range(),
                is_declaration: mention.role == Role::Declaration,
                is_assignment: mention.role == Role::Assignment,
            })
            .collect()
    }
}
