//! Finds keywords that are misspelt or in the wrong case, so that the parser can go on as if they were right.
//!
//! Only a name that is declared nowhere is suspected, so a valid program is never touched.

use std::collections::{HashMap, HashSet};

use super::terminal::Terminal;
use super::token::{Kind, Lexicon, Token};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;
use crate::wording::closest;

pub fn slip(written: &str, meant: Terminal, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this language has no `{written}`"))
        .help(format!("write `{meant}`"))
}

fn declared_names<'a>(tokens: &[Token<'a>], lexicon: &Lexicon) -> HashSet<&'a str> {
    let declares = |token: &Token<'_>| {
        lexicon
            .declaring
            .iter()
            .any(|keyword| keyword.text().eq_ignore_ascii_case(token.text))
    };
    let named = tokens.windows(2).filter_map(|pair| match pair {
        [name, next]
            if name.kind == Kind::Name && next.is_any(&[Terminal::Colon, Terminal::Becomes]) =>
        {
            Some(name.text)
        }
        [keyword, name] if name.kind == Kind::Name && declares(keyword) => Some(name.text),
        _ => None,
    });
    named.chain(lexicon.predeclared.iter().copied()).collect()
}

fn meant_by(word: &str, declared: &HashSet<&str>, lexicon: &Lexicon) -> Option<Terminal> {
    if let Some(&(_, meant)) = lexicon
        .slips
        .iter()
        .find(|(slip, _)| slip.eq_ignore_ascii_case(word))
    {
        return Some(meant);
    }
    let keyword_spelt = |text: &str| {
        lexicon
            .keywords
            .iter()
            .copied()
            .find(|keyword| keyword.text().eq_ignore_ascii_case(text))
    };
    if let Some(in_other_case) = keyword_spelt(word) {
        return Some(in_other_case);
    }
    let is_like_keyword = word.len() > 2 && word.bytes().all(|byte| byte.is_ascii_uppercase());
    if !is_like_keyword {
        return None;
    }
    let nearest = closest(word, lexicon.keywords.iter().map(|keyword| keyword.text()))?;
    // It may as well be a misspelt name.
    if closest(word, declared.iter().copied()).is_some() {
        return None;
    }
    keyword_spelt(nearest)
}

pub fn repair_keywords(tokens: &mut [Token<'_>], lexicon: &Lexicon, diagnostics: &mut Diagnostics) {
    const MOST_SUSPECTS: usize = 500;
    let declared = declared_names(tokens, lexicon);
    let mut suspects = HashMap::new();
    for token in tokens
        .iter_mut()
        .filter(|token| token.kind == Kind::Name && !declared.contains(token.text))
    {
        let written = token.text;
        let span = token.span;
        if suspects.len() > MOST_SUSPECTS {
            return;
        }
        let Some(meant) = *suspects
            .entry(written)
            .or_insert_with(|| meant_by(written, &declared, lexicon))
        else {
            continue;
        };
        diagnostics.push(if meant.text().eq_ignore_ascii_case(written) {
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
            kind: Kind::Fixed(meant),
            text: meant.text(),
            span,
            is_faulty: true,
        };
    }
}
