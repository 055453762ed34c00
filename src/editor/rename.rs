//! Renaming. It is tried on a copy, and refused unless every name there still means what it did.

use std::collections::HashSet;
use std::ops::Range;

use super::document::{Document, Lexeme};
use crate::diagnostic::{Diagnostics, Edit};
use crate::front::index::{Definition, DefinitionId, Kind, Mention};
use crate::front::{self, Terminal, token};
use crate::source::Span;

impl Document {
    /// The name at `offset`, if it can be renamed, or else why not.
    pub fn renamable(&self, offset: usize) -> Result<Range<usize>, String> {
        let (span, id) = self
            .definition_at(offset)
            .ok_or("there is no declared name here")?;
        let definition = &self.index.definitions[id];
        let name = &definition.name;
        if definition.span == Span::default() {
            return Err(format!("`{name}` is predeclared"));
        }
        let mut mentions = self.index.mentions.values();
        if let Some(doubtful) = mentions.find(|mention| self.may_mean(mention, definition)) {
            let line = self.source.line_of(doubtful.span.start);
            return Err(format!(
                "the `{name}` on line {line} may be this one too; mend the error there first"
            ));
        }
        if let Some((hiding_place, offset)) = self.hidden_use_of(name) {
            let [start, line] = [hiding_place.start, offset].map(|it| self.source.line_of(it));
            return Err(format!(
                "the `{name}` on line {line} may be this one too; close the string or comment on line {start} first"
            ));
        }
        Ok(span.range())
    }

    /// Finds the name, as a whole word, in what may be code that was not read as such. Gives that stretch of the text too.
    fn hidden_use_of(&self, name: &str) -> Option<(Span, u32)> {
        let is_in_a_word = |it: char| it.is_alphanumeric() || it == '_';
        self.swallowed_text().into_iter().find_map(|span| {
            let text = self.source.slice(span);
            let (at, _) = text.match_indices(name).find(|&(at, _)| {
                !text[..at].ends_with(is_in_a_word)
                    && !text[at + name.len()..].starts_with(is_in_a_word)
            })?;
            Some((span, span.start + at as u32))
        })
    }

    /// What a string or a comment that was left open may have swallowed.
    fn swallowed_text(&self) -> Vec<Span> {
        let line_of = |token: &&Lexeme| self.source.line_of(token.span.start);
        let of_kind = |kind| self.tokens.iter().filter(move |token| token.kind == kind);
        let mut spans: Vec<_> = of_kind(token::Kind::Invalid).map(|it| it.span).collect();

        // In `WRITE "a; n := 1; WRITE "b";` the next quote closes the string, and only the last one is left over.
        let faulty_lines: HashSet<_> = of_kind(token::Kind::Invalid)
            .map(|it| line_of(&it))
            .collect();
        let strings = of_kind(token::Kind::String).filter(|it| faulty_lines.contains(&line_of(it)));
        spans.extend(strings.map(|it| it.span));

        // In `(* a  n := 1; (* b *)` the next comment closes the first, and there is no error at all.
        if let Some(lexicon) = self.lexicon() {
            let [open, _] = lexicon.block_comment;
            spans.extend(self.comments.iter().filter_map(|&comment| {
                let length = self.source.slice(comment).strip_prefix(open)?.rfind(open)?;
                let start = comment.start as usize + open.len();
                Some(Span::new(start, start + length))
            }));
        }
        spans
    }

    /// Whether an error has kept a name from being looked up, where it might have led to this definition.
    fn may_mean(&self, mention: &Mention, definition: &Definition) -> bool {
        if mention.definition.is_some() || self.source.slice(mention.span) != definition.name {
            return false;
        }
        let before = self.tokens[..self.tokens_before(mention.span.start)].last();
        let is_selected = before.is_some_and(|it| it.is_any(&[Terminal::Dot, Terminal::At]));
        let is_member = matches!(definition.kind, Kind::Field | Kind::Method);
        let scope = self
            .index
            .scope_at(definition.span.start)
            .and_then(|it| self.index.scopes[it].reach);
        let is_local = !is_member && !definition.kind.is_callable();
        let is_out_of_reach = is_local && scope.is_some_and(|reach| !reach.contains(mention.span));
        (is_member || !is_selected) && !is_out_of_reach
    }

    pub fn rename(&self, offset: usize, new_name: &str) -> Result<Vec<Edit>, String> {
        self.renamable(offset)?;
        self.check_spelling(new_name)?;
        let occurrences = self.occurrences(offset).into_iter();
        let edits: Vec<_> = occurrences
            .map(|it| Edit {
                range: it.range,
                text: new_name.to_owned(),
            })
            .collect();
        let renamed = Self::new(
            self.source.name(),
            &self.edited(&edits),
            self.language,
            self.word,
        );

        let first_change = self
            .meanings()
            .zip(renamed.meanings())
            .find(|(old, new)| old.1 != new.1);
        if let Some(((line, _), _)) = first_change {
            return Err(format!(
                "`{new_name}` would clash with another of that name: line {line} would change its meaning"
            ));
        }
        let error_count = |document: &Self| document.diagnostics.places_of_errors().count();
        match renamed.diagnostics.first_error() {
            Some(error) if error_count(&renamed) > error_count(self) => {
                Err(format!("that would be an error: {}", error.in_one_line()))
            }
            _ => Ok(edits),
        }
    }

    fn check_spelling(&self, name: &str) -> Result<(), String> {
        let lexicon = self.lexicon().ok_or("LVM has no names to rename")?;
        let mut diagnostics = Diagnostics::default();
        match front::lexer::lex_as_written(name, lexicon, &mut diagnostics).tokens[..] {
            [word, _]
                if word.kind == token::Kind::Name
                    && word.text == name
                    && diagnostics.is_empty() =>
            {
                Ok(())
            }
            [word, _] if word.terminal().is_some_and(Terminal::is_keyword) => {
                Err(format!("`{name}` is a keyword"))
            }
            _ => Err(format!("`{name}` is not a name")),
        }
    }

    /// The edits are in order, and do not overlap.
    fn edited(&self, edits: &[Edit]) -> String {
        let mut text = String::new();
        let mut done = 0;
        for edit in edits {
            text += &self.text()[done..edit.range.start];
            text += &edit.text;
            done = edit.range.end;
        }
        text + &self.text()[done..]
    }

    /// Each name's line and meaning. A definition is known by the number of its token, which renaming does not change.
    fn meanings(&self) -> impl Iterator<Item = (u32, Option<[usize; 2]>)> {
        let number = |id: DefinitionId| self.tokens_before(self.index.definitions[id].span.end);
        self.index.mentions.values().map(move |mention| {
            let meaning = mention
                .definition
                .map(|id| [number(id), number(self.index.family(id))]);
            (self.source.line_of(mention.span.start), meaning)
        })
    }
}
