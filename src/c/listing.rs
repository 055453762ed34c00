//! Lines of C, in reading order. Each knows the LVM that it came from, and together they know what they need of the
//! runtime.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::code::Code;
use crate::lvm::symbol::SymbolId;
use crate::lvm::typed::GlobalId;
use crate::lvm::types::{ProcedureId, TypeId};

pub const INDENT: usize = 4;

/// The numbers of some instructions.
pub type Numbers = RangeInclusive<u32>;

#[derive(Default)]
pub struct Line {
    pub text: String,
    /// The LVM that it stands for.
    pub lvm: Option<(ProcedureId, Numbers)>,
    /// The heading of a `for` also stands for its step, which in the LVM comes after its body.
    pub step: Option<Numbers>,
    pub declares: Option<Declared>,
    pub starts_handler: bool,
    /// The label that it is, or that it jumps to.
    pub link: Option<Link>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Declared {
    Constant(SymbolId),
    Type(TypeId),
    Global(GlobalId),
    /// By name, since the optimiser numbers the locals afresh.
    Local(ProcedureId, String),
}

#[derive(Clone)]
pub enum Link {
    Label(Label),
    Jump(Label),
}

/// A label's name is known only in its own function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Label {
    pub function: ProcedureId,
    pub name: String,
}

#[derive(Default)]
pub struct Listing {
    pub lines: Vec<Line>,
    pub runtime_names: BTreeSet<&'static str>,
    /// What the next lines stand for.
    pub lvm: Option<(ProcedureId, Numbers)>,
    /// The source line that a debugger is to show for the next lines of code.
    pub debug_line: Option<u32>,
    /// As a literal. The next `#line` names it, and the later ones need not.
    pub debug_file: Option<String>,
}

impl Listing {
    /// Adds a line that stands for no LVM.
    pub fn plain(&mut self, text: impl Into<String>) {
        self.lines.push(Line {
            text: text.into(),
            ..Line::default()
        });
    }

    /// Adds a line as it is.
    pub fn raw(&mut self, text: String) {
        self.lines.push(Line {
            text,
            lvm: self.lvm.clone(),
            ..Line::default()
        });
    }

    pub fn code(&mut self, code: impl Into<Code>, indent: usize) {
        let code = code.into();
        self.runtime_names.extend(code.runtime_names());
        for piece in code.wrapped(indent) {
            if let Some(line) = self.debug_line {
                let file = self.debug_file.take().map(|file| format!(" {file}"));
                self.plain(format!("#line {line}{}", file.unwrap_or_default()));
            }
            self.raw(piece);
        }
    }

    /// An opening, some indented rows, and a closing.
    pub fn block(&mut self, opening: Code, rows: impl IntoIterator<Item = Code>, closing: &str) {
        self.code(opening, 0);
        for row in rows {
            self.code(row, INDENT);
        }
        self.code(closing, 0);
    }

    /// Says what the lines from the one at `first` on declare.
    pub fn mark_declaration(&mut self, first: usize, declared: Declared) {
        for line in &mut self.lines[first..] {
            line.declares = Some(declared.clone());
        }
    }

    /// Ends a group of lines with a blank one, unless it is empty.
    pub fn end_section(&mut self) {
        if self.lines.last().is_some_and(|line| !line.text.is_empty()) {
            self.plain("");
        }
    }

    pub fn append(&mut self, other: Self) {
        self.lines.extend(other.lines);
        self.runtime_names.extend(other.runtime_names);
    }
}
