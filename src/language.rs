//! The languages that can be read.

use std::fmt;
use std::path::Path;

/// A language that compiles to LVM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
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
        formatter.write_str(match self {
            Self::Lvm => "LVM",
            Self::Luca => "Luca",
            Self::Minilax => "MiniLAX",
            Self::Nqc => "NQC",
        })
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
}
