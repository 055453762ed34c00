//! MiniLAX: `parser` makes the `syntax` tree, `check` the typed `tree`, and from that come LVM and ICode.

mod captures;
mod check;
mod generate;
mod icode;
mod parser;
mod syntax;
mod tree;
mod warnings;

use crate::diagnostic::Diagnostics;
use crate::lvm::Module;
use crate::machine::WordSize;
use crate::source::Source;
pub use parser::LEXICON;

fn analyse<'a>(
    source: &'a Source,
    word: WordSize,
    diagnostics: &mut Diagnostics,
) -> Option<tree::Program<'a>> {
    let (program, skipped) = parser::parse(source, diagnostics)?;
    let checked = check::check(&program, skipped, word, diagnostics);
    (!diagnostics.has_errors()).then_some(checked)
}

pub fn translate(source: &Source, word: WordSize, diagnostics: &mut Diagnostics) -> Option<Module> {
    let program = analyse(source, word, diagnostics)?;
    let captures = diagnostics.take(captures::find(&program))?;
    warnings::warn(&program, diagnostics);
    Some(generate::generate(source, &program, &captures))
}

/// The listing of a program that has been verified, and whose sizes are therefore within the limits.
pub fn icode(source: &Source, word: WordSize) -> Option<String> {
    analyse(source, word, &mut Diagnostics::default()).map(|program| icode::listing(&program))
}
