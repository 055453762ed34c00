//! Instructions as a reader wants them: numbered from 1 in their procedure, with names for symbols and with the
//! number that a branch leads to.

use super::instruction::{Format, Naming, Op};
use super::print::{Printer, constant, name};
use super::{Body, Module, Origin};
use crate::machine::Constant;
use crate::source::Source;

impl Body {
    /// `end` is numbered too.
    pub fn end_number(&self) -> u32 {
        self.code.len() as u32 + 1
    }

    /// `None` for `end`.
    pub fn op(&self, number: u32) -> Option<&Op> {
        Some(&self.code.get(number as usize - 1)?.op)
    }

    pub fn origin(&self, number: u32) -> Origin {
        self.code
            .get(number as usize - 1)
            .map_or(self.end, |instruction| instruction.origin)
    }

    /// `begin` does nothing, so a branch to it leads to the first instruction.
    pub fn target(&self, number: u32) -> Option<u32> {
        match self.op(number)? {
            Op::Branch(_, offset) => Some((i64::from(number) + offset).max(1) as u32),
            _ => None,
        }
    }
}

/// As in `apush total` or `igt -> 52`.
pub fn brief(module: &Module, body: &Body, number: u32) -> String {
    let Some(op) = body.op(number) else {
        return "end".to_owned();
    };
    let mnemonic = op.mnemonic();
    match *op {
        _ if let Some(target) = body.target(number) => format!("{mnemonic} -> {target}"),
        Op::Push(Constant::Null) | Op::Named(Naming::LoadReference | Naming::StoreReference, _) => {
            mnemonic
        }
        Op::Push(ref value) => format!("{mnemonic} {}", constant(value)),
        Op::Named(_, symbol) => format!("{mnemonic} {}", name(&module.symbols[&symbol])),
        Op::Write(Format::Padded { width }) => format!("{mnemonic} {width}"),
        Op::Write(Format::Scientific { width, decimals }) => {
            format!("{mnemonic} {width} {decimals}")
        }
        Op::CheckRange { low, high } => format!("{mnemonic} {low} {high}"),
        _ => mnemonic,
    }
}

/// The rows of a body after its `begin`, as the file has them, but each on one line.
pub fn rows_as_written<'a>(lvm: &'a Source, body: &'a Body) -> impl Iterator<Item = String> + 'a {
    (1..=body.end_number()).map(|number| {
        let lines = lvm.slice(body.origin(number).span).split(['\n', '\r']);
        let pieces: Vec<_> = lines
            .map(str::trim)
            .filter(|line| !line.is_empty())
            .collect();
        pieces.join(" ")
    })
}

/// The numbered rows of LVM that has not been verified, each with the stack that it finds if that is known.
pub fn with_stacks(lvm: &Source, module: &Module, stacks: &[Vec<Option<String>>]) -> String {
    let mut text = String::new();
    for (body, stacks) in module.bodies.iter().zip(stacks) {
        match module.symbols.get(&body.procedure) {
            Some(symbol) => text += &format!("procedure {}\n", symbol.name),
            None => text += &format!("procedure {}\n", body.procedure),
        }
        for ((number, mut row), stack) in (1..).zip(rows_as_written(lvm, body)).zip(stacks) {
            if let Some(&Op::Branch(_, offset)) = body.op(number) {
                let target = i64::from(number).saturating_add(offset);
                let is_inside = (0..=i64::from(body.end_number())).contains(&target);
                row += &format!("  -> {target}{}", if is_inside { "" } else { ", outside" });
            }
            text += &format!(
                "  {number:>5}  {row:<32} {}\n",
                stack.as_deref().unwrap_or("?")
            );
        }
    }
    text
}

/// The numbered rows of each procedure, under the lines of the source that they come from.
pub fn under_source_lines(source: Option<&Source>, module: &Module) -> String {
    const MOST_CHARACTERS: usize = 100;
    let printer = Printer::new(module);
    let mut text = String::new();
    for body in &module.bodies {
        text += &format!("procedure {}\n", module.symbols[&body.procedure].name);
        let mut last_line = 0;
        for (number, row) in (1..).zip(printer.rows(body)) {
            let line = body.origin(number).line;
            if let Some(source) = source
                && line != last_line
            {
                last_line = line;
                let whole = source.slice(source.line_span(line)).trim();
                let quoted: String = whole.chars().take(MOST_CHARACTERS).collect();
                text += &format!("  ; {line}: {quoted}\n");
            }
            text += &format!("  {number:>5}  {row}");
            if let Some(target) = body.target(number) {
                text += &format!("  -> {target}");
            }
            text.push('\n');
        }
    }
    text
}
