//! NQC: `parser` makes the `syntax` tree, `check` the typed `tree`, and from that come LVM and EWVM code.

mod check;
mod ewvm;
mod generate;
mod parser;
mod query;
mod surprises;
mod syntax;
mod tree;

pub use parser::{LEXICON, parse};
pub use query::query;

use crate::diagnostic::Diagnostics;
use crate::front::index::NameIndex;
use crate::lvm::Module;
use crate::machine::WordSize;
use crate::source::Source;

fn analyse<'a>(
    source: &'a Source,
    word: WordSize,
    index: &mut NameIndex,
    diagnostics: &mut Diagnostics,
) -> Option<tree::Program<'a>> {
    let (functions, reading) = parser::parse(source, diagnostics)?;
    let program = check::check(&functions, reading, word, index, diagnostics)?;
    (!diagnostics.has_errors()).then_some(program)
}

pub fn translate(
    source: &Source,
    word: WordSize,
    index: &mut NameIndex,
    diagnostics: &mut Diagnostics,
) -> Option<Module> {
    let program = analyse(source, word, index, diagnostics)?;
    Some(generate::generate(source, &program))
}

/// The code of a program that has been verified, and whose sizes are therefore within the limits.
pub fn ewvm(source: &Source, word: WordSize) -> Option<String> {
    analyse(
        source,
        word,
        &mut NameIndex::default(),
        &mut Diagnostics::default(),
    )
    .map(|program| ewvm::listing(&program))
}
