//! The phases in their order.

use super::{check, generate, parser, tree, warnings};
use crate::diagnostic::Diagnostics;
use crate::front::builder::Builder;
use crate::lvm::Module;
use crate::machine::WordSize;
use crate::source::Source;

pub fn analyse<'a>(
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
    warnings::warn(&builder, &procedures, word, diagnostics);
    Some(generate::generate(builder, &procedures))
}
