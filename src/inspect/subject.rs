//! The program that is being looked into, with the text that it was read from.

use crate::language::Language;
use crate::lvm::listing::rows_as_written;
use crate::lvm::print::Printer;
use crate::lvm::typed::Program;
use crate::lvm::types::ProcedureId;
use crate::lvm::{Body, Module, Origin};
use crate::source::Source;
use crate::stepper::{Settings, Stepper};

#[derive(Clone, Copy)]
pub struct Subject<'p> {
    pub(crate) source: &'p Source,
    /// The text whose lines the instructions' positions count, if that is at hand.
    pub(crate) quoted: Option<&'p Source>,
    pub(crate) language: Language,
    pub(crate) module: &'p Module,
    pub(crate) program: &'p Program,
}

impl<'p> Subject<'p> {
    pub fn is_lvm(&self) -> bool {
        self.language == Language::Lvm
    }

    /// The text whose lines a user sees and names. For LVM that came without its source, that is the LVM.
    fn shown(&self) -> &'p Source {
        self.quoted.unwrap_or(self.source)
    }

    pub fn file_name(&self) -> &'p str {
        self.shown().file_name()
    }

    /// The source that a fault's line number refers to, if that is known.
    pub(crate) fn file_of_faults(&self) -> Option<&'p str> {
        self.quoted.map(Source::file_name)
    }

    pub(crate) fn start(&self, settings: Settings) -> Stepper<'p> {
        Stepper::new(self.program, self.file_of_faults(), settings)
    }

    pub(crate) fn body(&self, procedure: ProcedureId) -> &'p Body {
        &self.module.bodies[procedure.index()]
    }

    pub(crate) fn name_of(&self, procedure: ProcedureId) -> String {
        self.program.procedures[procedure].full_name(&self.program.types)
    }

    /// The line of the text that is shown. In LVM that is not the instruction's Pos.
    pub(crate) fn line_of(&self, origin: Origin) -> u32 {
        if self.quoted.is_none() {
            self.source.line_of(origin.span.start)
        } else {
            origin.line
        }
    }

    /// `FILE:LINE`, with the Pos too if that is a line of LVM.
    pub(crate) fn where_is(&self, origin: Origin) -> String {
        let place = format!("{}:{}", self.file_name(), self.line_of(origin));
        if self.quoted.is_none() {
            format!("{place} (Pos {})", origin.line)
        } else {
            place
        }
    }

    pub fn line_count(&self) -> u32 {
        let shown = self.shown();
        shown.line_of(shown.text().trim_end().len() as u32)
    }

    /// A line as it can be shown on a terminal: without control characters, and cut short if it is very long.
    pub fn text_of_line(&self, line: u32) -> String {
        const MOST_CHARACTERS: usize = 200;
        let whole = self.shown().slice(self.shown().line_span(line)).trim_end();
        let harmless = |it: char| {
            if it.is_control() && it != '\t' {
                '?'
            } else {
                it
            }
        };
        let mut text: String = whole.chars().take(MOST_CHARACTERS).map(harmless).collect();
        if whole.chars().nth(MOST_CHARACTERS).is_some() {
            text += "...";
        }
        text
    }

    /// The text of each instruction of each procedure. That of an `.lvm` file is as it is written.
    pub(crate) fn listings(&self) -> Vec<Vec<String>> {
        let printer = Printer::new(self.module);
        let rows = |body| match self.is_lvm() {
            true => rows_as_written(self.source, body).collect(),
            false => printer.rows(body).collect(),
        };
        self.module.bodies.iter().map(rows).collect()
    }
}
