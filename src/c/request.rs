//! What C is asked for.

use super::text;
use crate::source::Source;

/// How the generated C passes control around.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Backend {
    /// Computed-goto threading, with handlers made for the program
    #[default]
    Threaded,
    /// The same statements, joined by plain control flow
    Direct,
    /// An array of bytecode and its interpreter: slower, but quick to build at any size
    Bytecode,
}

pub struct Request<'a> {
    pub backend: Backend,
    pub source: &'a Source,
    /// Whether the program's line numbers are lines of `source`. Those of LVM text belong to some other file.
    pub has_own_lines: bool,
    /// The path that a debugger is to show, if the C is for one.
    pub debug_path: Option<&'a str>,
}

impl Request<'_> {
    pub(super) fn describe_line(&self, line: u32) -> String {
        if !self.has_own_lines {
            return format!("line {line}");
        }
        let source_line = self.source.slice(self.source.line_span(line));
        format!("{line}: {}", text::commentary(source_line))
    }

    /// The file name that faults give, as a C expression.
    pub(super) fn fault_file(&self) -> String {
        if self.has_own_lines {
            text::string(self.source.file_name())
        } else {
            "NULL".to_owned()
        }
    }
}
