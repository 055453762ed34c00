//! The phases in their order.

use super::{check, generate, parser, tree, warnings};
use crate::diagnostic::Diagnostics;
use crate::front::builder::Builder;
use crate::front::index::NameIndex;
use crate::lvm::Module;
use crate::machine::WordSize;
use crate::source::Source;

pub fn analyse<'a>(
    source: &'a Source,
    word: WordSize,
    index: &mut NameIndex,
    diagnostics: &mut Diagnostics,
) -> Option<(Builder<'a>, Vec<tree::Procedure>)> {
    let (program, reading) = parser::parse(source, diagnostics)?;
    let checked = check::check(source, &program, reading, word, index, diagnostics);
    (!diagnostics.has_errors()).then_some(checked)
}

pub fn translate(
    source: &Source,
    word: WordSize,
    index: &mut NameIndex,
    diagnostics: &mut Diagnostics,
) -> Option<Module> {
    let (builder, procedures) = analyse(source, word, index, diagnostics)?;
    warnings::warn(&builder, &procedures, word, diagnostics);
    Some(generate::generate(builder, &procedures))
}
