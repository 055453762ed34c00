//! Finds keywords that are misspelt or in the wrong case, so that the parser can go on as if they were right.
//!
//! Only a name that is declared nowhere is suspected, so a valid program is never touched.

use std::collections::{HashMap, HashSet};

use super::lexer::{Kind, Lexicon, Token};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;
use crate::wording::closest;

pub fn slip(written: &str, meant: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this language has no `{written}`"))
        .help(format!("write `{meant}`"))
}

fn declared_names<'a>(tokens: &[Token<'a>], lexicon: &Lexicon) -> HashSet<&'a str> {
    let declares = |token: &Token<'_>| {
        lexicon
            .declaring
            .iter()
            .any(|keyword| keyword.eq_ignore_ascii_case(token.text))
    };
    let named = tokens.windows(2).filter_map(|pair| match pair {
        [name, next] if name.kind == Kind::Name && next.is_any(&[":", ":="]) => Some(name.text),
        [keyword, name] if name.kind == Kind::Name && declares(keyword) => Some(name.text),
        _ => None,
    });
    named.chain(lexicon.predeclared.iter().copied()).collect()
}

fn meant_by(word: &str, declared: &HashSet<&str>, lexicon: &Lexicon) -> Option<&'static str> {
    let keywords = lexicon.keywords.iter().copied();
    let habit = lexicon
        .slips
        .iter()
        .find(|(slip, _)| slip.eq_ignore_ascii_case(word))
        .map(|&(_, meant)| meant);
    let in_other_case = keywords
        .clone()
        .find(|keyword| keyword.eq_ignore_ascii_case(word));
    let is_like_keyword = word.len() > 2 && word.bytes().all(|byte| byte.is_ascii_uppercase());
    let misspelt = || {
        closest(word, keywords)
            .filter(|_| is_like_keyword && closest(word, declared.iter().copied()).is_none())
    };
    habit.or(in_other_case).or_else(misspelt)
}

pub fn repair_keywords(tokens: &mut [Token<'_>], lexicon: &Lexicon, diagnostics: &mut Diagnostics) {
    const MOST_SUSPECTS: usize = 500;
    let (declared, mut suspects) = (declared_names(tokens, lexicon), HashMap::new());
    for token in tokens
        .iter_mut()
        .filter(|token| token.kind == Kind::Name && !declared.contains(token.text))
    {
        let (written, span) = (token.text, token.span);
        if suspects.len() > MOST_SUSPECTS {
            return;
        }
        let Some(meant) = *suspects
            .entry(written)
            .or_insert_with(|| meant_by(written, &declared, lexicon))
        else {
            continue;
        };
        diagnostics.push(if meant.eq_ignore_ascii_case(written) {
            Diagnostic::error(span, "keywords are written in upper case")
                .help(format!("write `{meant}`"))
        } else if lexicon
            .slips
            .iter()
            .any(|(slip, _)| slip.eq_ignore_ascii_case(written))
        {
            slip(written, meant, span)
        } else {
            Diagnostic::error(span, format!("unknown word `{written}`"))
                .help(format!("did you mean `{meant}`?"))
        });
        *token = Token {
            kind: Kind::Fixed,
            text: meant,
            span,
            is_faulty: true,
        };
    }
}
