//! Luca: `parser` makes the `syntax` tree, `check` the symbols and the typed `tree`, and `generate` the LVM.

mod analyse;
mod check;
mod escapes;
mod generate;
mod listing;
mod parser;
mod query;
mod syntax;
mod tree;
mod warnings;

pub use analyse::translate;
pub use listing::{Phase, list};
pub use parser::{LEXICON, parse};
pub use query::query;
