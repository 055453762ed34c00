//! MiniLAX: `parser` makes the `syntax` tree, `check` the typed `tree`, and from that come LVM and ICode.

mod captures;
mod check;
mod generate;
mod icode;
mod parser;
mod syntax;
mod tree;

use crate::diagnostic::Diagnostics;
use crate::front::index::NameIndex;
use crate::lvm::Module;
use crate::machine::WordSize;
use crate::source::Source;
pub use parser::{LEXICON, parse};

fn analyse<'a>(
    source: &'a Source,
    word: WordSize,
    index: &mut NameIndex,
    diagnostics: &mut Diagnostics,
) -> Option<tree::Program<'a>> {
    let (program, reading) = parser::parse(source, diagnostics)?;
    let checked = check::check(&program, reading, word, index, diagnostics);
    (!diagnostics.has_errors()).then_some(checked)
}

pub fn translate(
    source: &Source,
    word: WordSize,
    index: &mut NameIndex,
    diagnostics: &mut Diagnostics,
) -> Option<Module> {
    let program = analyse(source, word, index, diagnostics)?;
    let captures = diagnostics.take(captures::find(&program))?;
    Some(generate::generate(source, &program, &captures))
}

/// The listing of a program that has been verified, and whose sizes are therefore within the limits.
pub fn icode(source: &Source, word: WordSize) -> Option<String> {
    analyse(
        source,
        word,
        &mut NameIndex::default(),
        &mut Diagnostics::default(),
    )
    .map(|program| icode::listing(&program))
}
