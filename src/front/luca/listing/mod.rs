//! What each phase of the compiler makes of a program, laid out for a student.

mod outline;
mod symbols;
mod syntax;
mod tree;

use super::analyse::analyse;
use super::{generate, parser};
use crate::diagnostic::Diagnostics;
use crate::front::lexer;
use crate::front::token::{Kind, Token};
use crate::lvm::listing::under_source_lines;
use crate::lvm::verify::verify;
use crate::machine::WordSize;
use crate::source::Source;

/// A phase of the Luca compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Phase {
    /// The tokens
    Lex,
    /// The syntax tree
    Parse,
    /// The symbol table
    Sem,
    /// The typed tree
    Tree,
    /// The stack code, beside its source
    Stack,
}

/// Runs no phase after the one asked for, so that their errors do not matter.
pub fn list(
    source: &Source,
    phase: Phase,
    word: WordSize,
    diagnostics: &mut Diagnostics,
) -> Option<String> {
    let listing = match phase {
        Phase::Lex => tokens(source, diagnostics),
        Phase::Parse => syntax::program(&parser::parse(source, diagnostics)?.0),
        Phase::Sem => {
            symbols::table(&analyse(source, word, &mut Default::default(), diagnostics)?.0)
        }
        Phase::Tree => {
            let (symbols, procedures) =
                analyse(source, word, &mut Default::default(), diagnostics)?;
            tree::program(&symbols, &procedures)
        }
        Phase::Stack => {
            let (symbols, procedures) =
                analyse(source, word, &mut Default::default(), diagnostics)?;
            let module = generate::generate(symbols, &procedures);
            verify(&module, word, diagnostics)?;
            under_source_lines(Some(source), &module)
        }
    };
    (!diagnostics.has_errors()).then_some(listing)
}

fn tokens(source: &Source, diagnostics: &mut Diagnostics) -> String {
    let row = |token: Token<'_>| {
        let kind = match token.kind {
            Kind::Fixed(terminal) if terminal.is_keyword() => "keyword".to_owned(),
            Kind::Fixed(_) => "symbol".to_owned(),
            kind => format!("{kind:?}").to_lowercase(),
        };
        format!(
            "{:>4}  {kind:<8} {}",
            source.line_of(token.span.start),
            token.text
        )
        .trim_end()
        .to_owned()
            + "\n"
    };
    std::iter::once("line  kind     text\n".to_owned())
        .chain(
            lexer::lex(source.text(), &parser::LEXICON, diagnostics)
                .tokens
                .into_iter()
                .map(row),
        )
        .collect()
}
