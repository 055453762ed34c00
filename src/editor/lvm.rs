//! The answers for LVM. They come from its parentheses alone, so a file that is refused gets them too.

use std::collections::HashMap;
use std::ops::Range;

use super::calls::Hint;
use super::document::Document;
use super::names::{Hover, Occurrence};
use super::outline::Symbol;
use crate::diagnostic::Diagnostics;
use crate::front::index::Kind;
use crate::lvm::instruction::Op;
use crate::lvm::meanings::{meaning_of_mnemonic, symbol_columns};
use crate::lvm::read::scan::{Scanner, Token};
use crate::lvm::{read, verify};
use crate::source::Span;
use crate::stack::with_stack_for;

/// A row of the symbol table, or an instruction.
struct Row {
    span: Span,
    /// Each with its column. Those in an inner list share one.
    atoms: Vec<(usize, Span)>,
    /// Of an instruction: as listings count, from 0 for `begin`.
    number: Option<usize>,
}

impl Row {
    fn column<'t>(&self, column: usize, text: &'t str) -> &'t str {
        let atom = self.atoms.iter().find(|(own, _)| *own == column);
        atom.map_or("", |(_, span)| &text[span.range()])
    }
}

#[derive(Default)]
pub struct Rows {
    all: Vec<Row>,
    /// For each symbol's number, the index of its row.
    symbols: HashMap<u32, usize>,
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

    fn index_at(&self, offset: usize) -> Option<usize> {
        let index = self
            .all
            .partition_point(|row| row.span.start as usize <= offset)
            .checked_sub(1)?;
        (offset <= self.all[index].span.end as usize).then_some(index)
    }
}

impl Document {
    /// The atoms of a row that are numbers of symbols.
    fn symbols_in(&self, row: &Row) -> impl Iterator<Item = (Span, u32)> {
        let words = [0, 1, 5].map(|column| row.column(column, self.text()));
        let columns = symbol_columns(words);
        let atoms = row
            .atoms
            .iter()
            .filter(move |(column, _)| columns.contains(column));
        atoms.filter_map(|&(_, span)| Some((span, self.source.slice(span).parse().ok()?)))
    }

    /// The name that follows an instruction's symbol stands for it too.
    fn symbol_at(&self, offset: usize) -> Option<(Span, u32)> {
        let row = &self.rows.all[self.rows.index_at(offset)?];
        let is_here = |span: Span| (span.start..=span.end).contains(&(offset as u32));
        let &(_, last) = row.atoms.last()?;
        let is_on_name = row.number.is_some()
            && is_here(last)
            && self.source.slice(last).parse::<i64>().is_err();
        match self.symbols_in(row).find(|&(span, _)| is_here(span)) {
            None if is_on_name => Some((last, self.symbols_in(row).next()?.1)),
            found => found,
        }
    }

    /// The row that a branch leads to.
    fn target_of(&self, index: usize) -> Option<&Row> {
        let row = &self.rows.all[index];
        let is_branch =
            |op: &Op| matches!(op, Op::Branch(..)) && op.mnemonic() == row.column(0, self.text());
        Op::prototypes().iter().find(|op| is_branch(op))?;
        let distance = row.column(2, self.text()).parse().ok()?;
        let target = self.rows.all.get(index.checked_add_signed(distance)?)?;
        (target.number? == row.number?.checked_add_signed(distance)?).then_some(target)
    }

    pub(super) fn definition_in_lvm(&self, offset: usize) -> Option<Range<usize>> {
        let row = match self.symbol_at(offset) {
            Some((_, symbol)) => &self.rows.all[*self.rows.symbols.get(&symbol)?],
            None => self.target_of(self.rows.index_at(offset)?)?,
        };
        Some(row.span.range())
    }

    pub(super) fn occurrences_in_lvm(&self, offset: usize) -> Vec<Occurrence> {
        let wanted = self.symbol_at(offset).map(|(_, symbol)| symbol);
        let mut occurrences = Vec::new();
        for row in &self.rows.all {
            let own = self
                .symbols_in(row)
                .filter(|&(_, symbol)| Some(symbol) == wanted);
            occurrences.extend(own.map(|(span, _)| Occurrence {
                range: span.range(),
                is_declaration: row.atoms[0].1 == span,
                is_assignment: false,
            }));
        }
        occurrences
    }

    pub(super) fn hover_in_lvm(&self, offset: usize) -> Option<Hover> {
        let index = self.rows.index_at(offset)?;
        let row = &self.rows.all[index];
        let symbol = self.symbol_at(offset);
        let symbol_row = symbol.and_then(|(_, symbol)| self.rows.symbols.get(&symbol));
        let mut code = self.on_one_line(symbol_row.map_or(row, |&index| &self.rows.all[index]));
        let Some(mut remark) = meaning_of_mnemonic(row.column(0, self.text())) else {
            return Some(Hover {
                range: symbol.filter(|_| symbol_row.is_some())?.0.range(),
                code,
                remark: String::new(),
            });
        };
        if symbol_row.is_some() {
            code = format!("{}\n{code}", self.on_one_line(row));
        }
        if let Some(number) = self.target_of(index).and_then(|it| it.number) {
            remark += &format!("\nIt leads to instruction {number}.");
        }
        if let Some(stack) = self.stack_at(row.span) {
            remark += &format!("\nThe stack that it finds, top last: {stack}");
        }
        let range = row.span.range();
        Some(Hover {
            range,
            code,
            remark,
        })
    }

    fn on_one_line(&self, row: &Row) -> String {
        Vec::from_iter(self.source.slice(row.span).lines().map(str::trim)).join(" ")
    }

    /// As far as the verifier gets.
    fn stack_at(&self, instruction: Span) -> Option<String> {
        with_stack_for(self.language, || {
            let module = read::read(self.text(), self.word, &mut Diagnostics::default())?;
            let stacks = verify::known_stacks(&module, self.word);
            module.bodies.iter().zip(stacks).find_map(|(body, stacks)| {
                let mut numbered = (1..).zip(stacks);
                numbered
                    .find(|&(number, _)| body.origin(number).span == instruction)?
                    .1
            })
        })
    }

    pub(super) fn hints_in_lvm(&self) -> Vec<Hint> {
        let hint = |row: &Row| {
            let label = row.number.filter(|&number| number > 0)?.to_string();
            let offset = row.span.start as usize;
            Some(Hint { offset, label })
        };
        self.rows.all.iter().filter_map(hint).collect()
    }

    /// Its procedures.
    pub(super) fn outline_of_lvm(&self) -> Vec<Symbol> {
        let bodies = self.rows.all.chunk_by(|_, next| next.number > Some(0));
        let procedure = |body: &[Row]| {
            let (begin, end) = (body.first().filter(|it| it.number.is_some())?, body.last()?);
            let (_, symbol) = self.symbols_in(begin).next()?;
            let name = match self.rows.symbols.get(&symbol) {
                Some(&index) => self.rows.all[index].column(2, self.text()),
                None => self.source.slice(begin.atoms.last()?.1),
            };
            Some(Symbol {
                name: Some(name).filter(|it| !it.is_empty())?.to_owned(),
                kind: Kind::Procedure,
                detail: format!("symbol {symbol}"),
                whole: begin.span.to(end.span).range(),
                name_range: begin.span.range(),
                children: Vec::new(),
            })
        };
        bodies.filter_map(procedure).collect()
    }
}
