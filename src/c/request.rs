//! What C is asked for.

use super::code::Code;
use super::listing::Listing;
use super::text;
use crate::lvm::types::ProcedureId;
use crate::lvm::{Body, Module, typed};
use crate::options::{Backend, Level, Options};
use crate::source::Source;

pub struct Request<'a> {
    pub options: &'a Options,
    pub source: &'a Source,
    /// Whether the program's line numbers are lines of `source`. Those of LVM text belong to some other file.
    pub has_own_lines: bool,
    pub module: &'a Module,
    pub verified: &'a typed::Program,
}

impl<'a> Request<'a> {
    pub fn body(&self, procedure: ProcedureId) -> &'a Body {
        &self.module.bodies[procedure.index()]
    }

    pub(super) fn quotes_lvm(&self) -> bool {
        self.options.level == Level::O0 || !self.has_own_lines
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
        if self.has_own_lines {
            text::string(self.source.file_name())
        } else {
            "NULL".into()
        }
    }
}
