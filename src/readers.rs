//! The reader of each language, and how to tell that a text is meant for another.

use std::collections::BTreeSet;

use crate::diagnostic::{Diagnostics, not_utf8};
use crate::front::index::NameIndex;
use crate::front::lexer::lex_as_written;
use crate::front::query::Query;
use crate::front::{self, Lexicon, Terminal, luca, minilax, nqc};
use crate::habits;
use crate::language::Language;
use crate::lvm::read::scan::Scanner;
use crate::lvm::{self, Module};
use crate::machine::WordSize;
use crate::source::{Source, Span};
use crate::stack::with_stack_for;

/// A program that has been accepted.
pub struct Accepted {
    pub module: Module,
    pub verified: lvm::typed::Program,
    pub warnings: Diagnostics,
}

/// Reads and verifies a program. `index` is filled, whatever errors there are.
pub fn accept(
    source: &Source,
    language: Language,
    word: WordSize,
    index: &mut NameIndex,
) -> Result<Accepted, Diagnostics> {
    let mut wanted_index = Some(index);
    let ((verified, module), warnings) = attempt(source, language, |source, diagnostics| {
        // Any later texts are copies, in which habits have been cured.
        let mut unwanted = NameIndex::default();
        let index = wanted_index.take().unwrap_or(&mut unwanted);
        let module = translate(language, source, word, index, diagnostics)?;
        let verified = lvm::verify::verify(&module, word, diagnostics)?;
        lvm::audit::audit(&module, &verified, diagnostics);
        Some((verified, module))
    })?;
    Ok(Accepted {
        module,
        verified,
        warnings,
    })
}

/// Gives what `work` makes and its warnings, or its errors.
pub fn attempt<T>(
    source: &Source,
    language: Language,
    mut work: impl FnMut(&Source, &mut Diagnostics) -> Option<T>,
) -> Result<(T, Diagnostics), Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let outcome = with_stack_for(language, || match work(source, &mut diagnostics) {
        Some(result) => Ok((result, diagnostics)),
        None => Err(match other_language(source, language) {
            Some(found) => diagnostics.into_wrong_language(source, language, found),
            None => habits::explain(source, language, diagnostics, |other| {
                let mut diagnostics = Diagnostics::default();
                work(other, &mut diagnostics);
                diagnostics
            }),
        }),
    });
    let bad_bytes = bad_bytes_outside_comments(source, language);
    match outcome {
        _ if bad_bytes.is_empty() => outcome,
        // What is a comment depends on the language, so that has to be right first.
        Err(errors) if errors.actual_language().is_some() => Err(errors),
        Ok((_, others)) | Err(others) => Err(refuse_bad_bytes(source, &bad_bytes, &others)),
    }
}

/// For each token that has bytes which could not be decoded, the place of the first.
fn bad_bytes_outside_comments(source: &Source, language: Language) -> Vec<Span> {
    if !source.has_bad_bytes() {
        return Vec::new();
    }
    let tokens: Vec<Span> = match front::lexicon_of(language) {
        Some(lexicon) => {
            let lexed = lex_as_written(source.text(), lexicon, &mut Diagnostics::default());
            lexed.tokens.iter().map(|token| token.span).collect()
        }
        None => {
            let scanner = Scanner::new(source.text().as_bytes());
            scanner.map(|(_, span)| span).collect()
        }
    };
    tokens
        .into_iter()
        .filter_map(|token| source.bad_bytes_in(token))
        .collect()
}

/// Any other error on a line with bad bytes is likely to follow from them, and is left out.
fn refuse_bad_bytes(source: &Source, places: &[Span], others: &Diagnostics) -> Diagnostics {
    let line_of = |span: Span| source.line_of(span.start);
    let mut errors = Diagnostics::default();
    let mut bad_lines = BTreeSet::new();
    for &place in places {
        if bad_lines.insert(line_of(place)) {
            errors.push(not_utf8(place));
        }
    }
    errors.take_over(others, Some, |error| {
        !bad_lines.contains(&line_of(error.span()))
    });
    errors
}

fn translate(
    language: Language,
    source: &Source,
    word: WordSize,
    index: &mut NameIndex,
    diagnostics: &mut Diagnostics,
) -> Option<Module> {
    let module = match language {
        Language::Lvm => return lvm::read::read(source.text(), word, diagnostics),
        Language::Luca => luca::translate(source, word, index, diagnostics),
        Language::Minilax => minilax::translate(source, word, index, diagnostics),
        Language::Nqc => nqc::translate(source, word, index, diagnostics),
    };
    front::usage::warn(source, language, index, diagnostics);
    module
}

/// Gives the syntax errors alone, as they are shown to a user. LVM is not looked at.
pub fn check_syntax(source: &Source, language: Language) -> Result<(), Diagnostics> {
    let parse = |source: &Source, diagnostics: &mut Diagnostics| {
        match language {
            Language::Lvm => {}
            Language::Luca => _ = luca::parse(source, diagnostics),
            Language::Minilax => _ = minilax::parse(source, diagnostics),
            Language::Nqc => _ = nqc::parse(source, diagnostics),
        }
        (!diagnostics.has_errors()).then_some(())
    };
    attempt(source, language, parse).map(drop)
}

/// The language that a text is in, if that is plainly not the one `expected`.
fn other_language(source: &Source, expected: Language) -> Option<Language> {
    let found = language_by_first_words(source)?;
    if found == expected {
        return None;
    }
    // These two start so much alike that a slip in one can look like the other.
    let are_alike = [expected, found]
        .iter()
        .all(|language| matches!(language, Language::Luca | Language::Minilax));
    if are_alike
        && translate(
            found,
            source,
            WordSize::Bits64,
            &mut NameIndex::default(),
            &mut Diagnostics::default(),
        )
        .is_none()
    {
        return None;
    }
    Some(found)
}

fn language_by_first_words(source: &Source) -> Option<Language> {
    if lvm::read::starts_like_lvm(source.text()) {
        return Some(Language::Lvm);
    }
    let first_words = |lexicon| front::first_words::<4>(source.text(), lexicon);
    match (first_words(&luca::LEXICON), first_words(&nqc::LEXICON)) {
        (["PROGRAM", _, _, "DECLARE"], _) => Some(Language::Minilax),
        (["PROGRAM", ..], _) => Some(Language::Luca),
        (_, ["INT" | "STR" | "VOID", _, "(", _] | ["REF", ..]) => Some(Language::Nqc),
        _ => None,
    }
}

/// Reads an expression for a debugger. MiniLAX's are Luca's with fewer operators, and so get all of Luca's.
pub fn query(text: &str, language: Language, word: WordSize) -> Result<Query, String> {
    const FOR_MINILAX: Lexicon = Lexicon {
        keywords: &[Terminal::And, Terminal::Or, Terminal::Not],
        ..luca::LEXICON
    };
    with_stack_for(Language::Lvm, || match language {
        Language::Luca | Language::Lvm => luca::query(text, &luca::LEXICON, word),
        Language::Minilax => luca::query(text, &FOR_MINILAX, word),
        Language::Nqc => nqc::query(text, word),
    })
}
