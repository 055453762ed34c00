//! What C is asked for.

use super::code::Code;
use super::listing::Listing;
use super::text;
use crate::lvm::types::ProcedureId;
use crate::lvm::{Body, Module, Origin, typed};
use crate::options::{Backend, Level, Options};
use crate::source::Source;

pub struct Request<'a> {
    pub options: &'a Options,
    pub source: &'a Source,
    /// The text whose lines the instructions' positions count, if that is at hand.
    pub quoted: Option<&'a Source>,
    pub is_lvm: bool,
    pub module: &'a Module,
    pub verified: &'a typed::Program,
}

impl<'a> Request<'a> {
    pub fn body(&self, procedure: ProcedureId) -> &'a Body {
        &self.module.bodies[procedure.index()]
    }

    /// The line that a reader is led to. It is one of the quoted text, or without that, one of the LVM.
    pub fn line_shown(&self, origin: Origin) -> u32 {
        match self.quoted {
            Some(quoted) if self.is_lvm => origin.line.min(quoted.line_count()),
            _ => self.source.line_of(origin.span.start),
        }
    }

    pub(super) fn quotes_lvm(&self) -> bool {
        self.options.level == Level::O0 || self.quoted.is_none()
    }

    /// Whether each dispatch is to stay an indirect jump. From `-O1` on, the C compiler is free to make it a direct one.
    pub(super) fn hides_dispatches(&self) -> bool {
        let Options { level, backend, .. } = *self.options;
        level == Level::O0 && backend == Backend::Threaded && !self.is_for_debugger()
    }

    pub(super) fn is_for_debugger(&self) -> bool {
        self.options.debug_path.is_some()
    }

    pub(super) fn new_listing(&self) -> Listing {
        let path = self.options.debug_path.as_deref();
        Listing {
            debug_file: path.map(text::unbroken_string),
            ..Listing::default()
        }
    }

    /// The file name that faults give, as a C expression.
    pub(super) fn fault_file(&self) -> Code {
        self.quoted
            .map_or("NULL".into(), |quoted| text::string(quoted.file_name()))
    }
}
