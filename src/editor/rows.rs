//! The rows of an LVM file. They are found by its parentheses alone, so a file that is refused has them too.

use std::collections::HashMap;

use crate::lvm::read::scan::{Scanner, Token};
use crate::source::Span;

/// A row of the symbol table, or an instruction.
pub struct Row {
    pub span: Span,
    /// Each with its column. Those in an inner list share one.
    pub atoms: Vec<(usize, Span)>,
    /// Of an instruction: as listings count, from 0 for `begin`.
    pub number: Option<usize>,
}

impl Row {
    pub fn column<'t>(&self, column: usize, text: &'t str) -> &'t str {
        let atom = self.atoms.iter().find(|(own, _)| *own == column);
        atom.map_or("", |(_, span)| &text[span.range()])
    }
}

#[derive(Default)]
pub struct Rows {
    pub all: Vec<Row>,
    /// For each symbol's number, the index of its row.
    pub symbols: HashMap<u32, usize>,
}

impl Rows {
    pub fn of(text: &str) -> Self {
        let mut rows = Self::default();
        // A row is the innermost list that starts with a word or a number, whatever is missing around it.
        let mut tokens = Scanner::new(text.as_bytes()).peekable();
        while let Some((token, open)) = tokens.next() {
            if token != Token::Open || tokens.peek().is_none_or(|(next, _)| *next != Token::Atom) {
                continue;
            }
            let mut row = Row {
                span: open,
                atoms: Vec::new(),
                number: None,
            };
            let is_instruction = |row: &Row| {
                !row.column(0, text)
                    .starts_with(|it: char| it.is_ascii_digit())
            };
            let (mut depth, mut column) = (1, 0);
            // An instruction has no inner list, so one that is not closed ends where the next starts.
            while depth > 0
                && let Some((token, span)) = tokens.next_if(|(next, _)| {
                    *next != Token::Open || (depth == 1 && !is_instruction(&row))
                })
            {
                row.span = open.to(span);
                match token {
                    Token::Open => depth += 1,
                    Token::Close => depth -= 1,
                    Token::Atom | Token::UnclosedString => row.atoms.push((column, span)),
                }
                column += usize::from(depth == 1);
            }
            rows.add(row, text);
        }
        rows
    }

    fn add(&mut self, mut row: Row, text: &str) {
        let last = self.all.last().filter(|it| it.column(0, text) != "end");
        match row.column(0, text) {
            head if let Ok(symbol) = head.parse() => {
                _ = self.symbols.entry(symbol).or_insert(self.all.len())
            }
            "begin" => row.number = Some(0),
            _ => row.number = last.and_then(|it| Some(it.number? + 1)),
        }
        self.all.push(row);
    }

    pub fn index_at(&self, offset: usize) -> Option<usize> {
        let index = self
            .all
            .partition_point(|row| row.span.start as usize <= offset)
            .checked_sub(1)?;
        (offset <= self.all[index].span.end as usize).then_some(index)
    }
}
