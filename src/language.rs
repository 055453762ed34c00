//! The languages that can be read, and how to tell them apart.

use std::fmt;
use std::path::Path;

use crate::diagnostic::Diagnostics;
use crate::front;
use crate::lvm::{self, Module};
use crate::machine::WordSize;
use crate::source::Source;

/// A language that compiles to LVM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Language {
    /// Luca's stack code (.lvm)
    Lvm,
    /// Luca (.luc, .luca)
    Luca,
}

impl fmt::Display for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(["LVM", "Luca", "MiniLAX", "NQC"][*self as usize])
    }
}

impl Language {
    /// The language that a file's extension, in any case, stands for.
    pub fn from_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "lvm" => Some(Self::Lvm),
            "luc" | "luca" => Some(Self::Luca),
            _ => None,
        }
    }

    /// The language that a text starts like. It is a guess, for explaining why a program was refused.
    pub fn guess(_source: &Source) -> Option<Self> {
        None
    }

    pub(crate) fn translate(self, source: &Source, word: WordSize, diagnostics: &mut Diagnostics) -> Option<Module> {
        match self {
            Self::Lvm => lvm::read::read(source.text(), diagnostics),
            Self::Luca => front::luca::translate(source, word, diagnostics),
        }
    }
}
