//! Finds keywords that are misspelt or in the wrong case, so that the parser can go on as if they were right.
//!
//! Only a name that is declared nowhere is suspected, so a valid program is never touched.

use std::collections::{HashMap, HashSet};

use super::terminal::Terminal;
use super::token::{Kind, Lexicon, Token};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::wording::closest;

/// The names that seem to be declared somewhere. This is asked before the text is parsed, when there is no name index.
pub fn declared_names<'a>(tokens: &[Token<'a>], lexicon: &Lexicon) -> HashSet<&'a str> {
    let declares = |token: &Token<'_>| {
        let mut keywords = lexicon.declaring.iter();
        keywords.any(|keyword| keyword.text().eq_ignore_ascii_case(token.text))
    };
    let mut names = HashSet::new();
    for [before, name, after] in tokens.array_windows() {
        if name.kind == Kind::Name && (declares(before) || after.is(Terminal::Colon)) {
            names.insert(name.text);
        }
    }
    names
}

/// The words that are surely meant as names: those that are declared, predeclared or assigned to.
fn sure_names<'a>(tokens: &[Token<'a>], lexicon: &Lexicon) -> HashSet<&'a str> {
    let mut names = declared_names(tokens, lexicon);
    names.extend(lexicon.predeclared);
    for [name, after] in tokens.array_windows() {
        if name.kind == Kind::Name && after.is(Terminal::Becomes) {
            names.insert(name.text);
        }
    }
    names
}

/// The keyword or predeclared name that a word is meant to be.
fn meant_by(
    word: &str,
    declared: &HashSet<&str>,
    lexicon: &Lexicon,
) -> Option<(Kind, &'static str)> {
    let keyword_spelt = |text: &str| {
        let keyword = lexicon
            .keywords
            .iter()
            .find(|keyword| keyword.text().eq_ignore_ascii_case(text))?;
        Some((Kind::Fixed(*keyword), keyword.text()))
    };
    if let Some(in_other_case) = keyword_spelt(word) {
        return Some(in_other_case);
    }
    if let Some(name) = lexicon
        .predeclared
        .iter()
        .find(|name| name.eq_ignore_ascii_case(word))
    {
        return Some((Kind::Name, name));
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

fn misspelling(written: Token<'_>, meant: &str) -> Diagnostic {
    if meant.eq_ignore_ascii_case(written.text) {
        Diagnostic::error(
            written.span,
            "keywords and built-in names are written in upper case",
        )
        .help(format!("write `{meant}`"))
        .fix(written.span, meant)
        .recurring()
    } else {
        Diagnostic::error(written.span, format!("unknown word `{}`", written.text))
            .help(format!("did you mean `{meant}`?"))
            .guess(written.span, meant)
    }
}

pub fn repair_keywords(tokens: &mut [Token<'_>], lexicon: &Lexicon, diagnostics: &mut Diagnostics) {
    const MOST_SUSPECTS: usize = 500;
    let declared = sure_names(tokens, lexicon);
    let mut suspects = HashMap::new();
    for token in tokens
        .iter_mut()
        .filter(|token| token.kind == Kind::Name && !declared.contains(token.text))
    {
        if suspects.len() > MOST_SUSPECTS {
            return;
        }
        let meant = suspects
            .entry(token.text)
            .or_insert_with(|| meant_by(token.text, &declared, lexicon));
        if let Some((kind, text)) = *meant {
            diagnostics.push(misspelling(*token, text));
            *token = Token {
                kind,
                text,
                span: token.span,
                is_faulty: true,
            };
        }
    }
}
