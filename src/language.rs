//! The languages that can be read, and how to tell them apart.

use std::fmt;
use std::path::Path;

use crate::diagnostic::Diagnostics;
use crate::front::{self, luca, minilax, nqc};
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
    /// MiniLAX (.mlx, .lax)
    Minilax,
    /// Not-Quite-C (.nqc)
    Nqc,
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
            "mlx" | "lax" => Some(Self::Minilax),
            "nqc" => Some(Self::Nqc),
            _ => None,
        }
    }

    /// The language that a text is in, if that is plainly another than this one.
    pub(crate) fn other_in(self, source: &Source) -> Option<Self> {
        let starts = |lexicon| front::first_words::<4>(source.text(), lexicon);
        let found = match (starts(&luca::LEXICON), starts(&nqc::LEXICON)) {
            _ if lvm::read::starts_like_lvm(source.text()) => Self::Lvm,
            (["PROGRAM", _, _, "DECLARE"], _) => Self::Minilax,
            (["PROGRAM", ..], _) => Self::Luca,
            (_, ["INT" | "STR" | "VOID", _, "(", _] | ["REF", ..]) => Self::Nqc,
            _ => return None,
        };
        // These two start so much alike that a slip in one can look like the other.
        let are_alike = matches!(
            (self, found),
            (Self::Luca, Self::Minilax) | (Self::Minilax, Self::Luca)
        );
        let is_valid = || {
            found
                .translate(source, WordSize::Bits64, &mut Diagnostics::default())
                .is_some()
        };
        (found != self && (!are_alike || is_valid())).then_some(found)
    }

    pub(crate) fn translate(
        self,
        source: &Source,
        word: WordSize,
        diagnostics: &mut Diagnostics,
    ) -> Option<Module> {
        match self {
            Self::Lvm => lvm::read::read(source.text(), diagnostics),
            Self::Luca => luca::translate(source, word, diagnostics),
            Self::Minilax => minilax::translate(source, word, diagnostics),
            Self::Nqc => nqc::translate(source, word, diagnostics),
        }
    }
}
