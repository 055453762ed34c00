//! The choices that shape the generated C.

use crate::limits::Thresholds;

/// How the generated C passes control around.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Backend {
    /// Computed-goto threading, with handlers made for the program
    #[default]
    Threaded,
    /// The same statements, joined by plain control flow
    Direct,
    /// An array of bytecode and its interpreter: slower, but a huge program builds sooner
    Bytecode,
}

/// How far the C may stray from the LVM. No level changes what a program does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Level {
    /// Literal: each basic block is a handler, and each check is in its place
    #[cfg_attr(feature = "clap", value(name = "0"))]
    O0,
    /// Handlers are fused and proven checks are gone, but nothing is copied
    #[cfg_attr(feature = "clap", value(name = "1"))]
    O1,
    /// Also what trades size for speed; 3 is the same
    #[default]
    #[cfg_attr(feature = "clap", value(name = "2", alias = "3"))]
    O2,
    /// The C of 1, built for the smallest executable
    #[cfg_attr(feature = "clap", value(name = "s"))]
    Os,
}

/// Where the runtime's C goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Runtime {
    /// In the program's file, without what the program does not use
    #[default]
    Inline,
    /// In luca_runtime.h and luca_runtime.c, beside the program's file
    Separate,
}

/// What C is wanted. Start from [`Options::default`], and set the fields that differ.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How control is passed around.
    pub backend: Backend,
    /// How much is optimised. [`Backend::Bytecode`] is the same at every level.
    pub level: Level,
    /// Where the runtime goes.
    pub runtime: Runtime,
    /// If the C is for a debugger, the path of the source for its `#line` directives.
    pub debug_path: Option<String>,
    pub(crate) thresholds: Thresholds,
}

impl Level {
    /// As it is written on a command line.
    pub(crate) fn flag(self) -> &'static str {
        match self {
            Self::O0 => "-O0",
            Self::O1 => "-O1",
            Self::O2 => "-O2",
            Self::Os => "-Os",
        }
    }
}

impl Options {
    /// Whether code may be copied or reshaped, at some cost in length.
    pub(crate) fn trades_size_for_speed(&self) -> bool {
        self.level == Level::O2 && self.debug_path.is_none()
    }
}
