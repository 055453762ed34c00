//! Luca: `parser` makes the `syntax` tree, `check` the symbols and the typed `tree`, and `generate` the LVM.

mod check;
mod generate;
mod listing;
mod parser;
mod syntax;
mod tree;

pub use listing::{Phase, list};
pub use parser::LEXICON;

use super::builder::Builder;
use crate::diagnostic::Diagnostics;
use crate::lvm::Module;
use crate::machine::WordSize;
use crate::source::Source;

fn analyse<'a>(
    source: &'a Source,
    word: WordSize,
    diagnostics: &mut Diagnostics,
) -> Option<(Builder<'a>, Vec<tree::Procedure>)> {
    let (program, skipped) = parser::parse(source, diagnostics)?;
    let checked = check::check(source, &program, skipped, word, diagnostics);
    (!diagnostics.has_errors()).then_some(checked)
}

pub fn translate(source: &Source, word: WordSize, diagnostics: &mut Diagnostics) -> Option<Module> {
    let (builder, procedures) = analyse(source, word, diagnostics)?;
    Some(generate::generate(builder, &procedures, word))
}
