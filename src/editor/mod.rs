//! What an editor asks of a text. The language server and the playground are thin shells around it.
//!
//! A `Document` is one version of a text, read once. For the source languages every answer is a query of the name index,
//! helped by the tokens, and so there is one in broken code too. Places are offsets in bytes, and lines end in LF.

mod calls;
mod completion;
mod document;
mod expectation;
mod lvm;
mod names;
mod outline;
mod rename;
mod rows;

pub use crate::diagnostic::{Edit, Problem, Remedy};
pub use crate::format::format_file;
pub use crate::front::index::Kind;
pub use calls::{Hint, Signature};
pub use completion::Completion;
pub use document::Document;
pub use names::{Hover, Occurrence};
pub use outline::{Fold, Symbol};
