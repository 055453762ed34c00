//! The reader of each language, and how to tell that a text is meant for another.

use crate::diagnostic::Diagnostics;
use crate::front::query::Query;
use crate::front::{self, Lexicon, Terminal, luca, minilax, nqc};
use crate::language::Language;
use crate::lvm::{self, Module};
use crate::machine::WordSize;
use crate::source::Source;
use crate::stack::with_stack_for;

pub fn translate(
    language: Language,
    source: &Source,
    word: WordSize,
    diagnostics: &mut Diagnostics,
) -> Option<Module> {
    match language {
        Language::Lvm => lvm::read::read(source.text(), word, diagnostics),
        Language::Luca => luca::translate(source, word, diagnostics),
        Language::Minilax => minilax::translate(source, word, diagnostics),
        Language::Nqc => nqc::translate(source, word, diagnostics),
    }
}

/// The language that a text is in, if that is plainly not the one `expected`.
pub fn other_language(source: &Source, expected: Language) -> Option<Language> {
    let found = language_by_first_words(source)?;
    if found == expected {
        return None;
    }
    // These two start so much alike that a slip in one can look like the other.
    let are_alike = [expected, found]
        .iter()
        .all(|language| matches!(language, Language::Luca | Language::Minilax));
    if are_alike
        && translate(found, source, WordSize::Bits64, &mut Diagnostics::default()).is_none()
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
