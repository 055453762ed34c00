//! The answers for LVM, which come from its rows.

use std::ops::Range;

use super::calls::Hint;
use super::document::Document;
use super::names::{Hover, Occurrence};
use super::outline::Symbol;
use super::rows::Row;
use crate::diagnostic::Diagnostics;
use crate::front::index::Kind;
use crate::lvm::instruction::Op;
use crate::lvm::meanings::{meaning_of_mnemonic, symbol_columns};
use crate::lvm::{read, verify};
use crate::source::Span;
use crate::stack::with_stack_for;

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
