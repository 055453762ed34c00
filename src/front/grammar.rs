//! As much of a language as it takes to colour its text.

use serde::Serialize;

use super::token::Lexicon;
use super::{luca, minilax, nqc};
use crate::language::Language;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
#[doc(hidden)]
pub struct Grammar {
    pub name: String,
    keywords: Vec<&'static str>,
    types: &'static [&'static str],
    line_comments: &'static [&'static str],
    block_comment: [&'static str; 2],
}

/// LVM has no front end, and so none.
pub fn lexicon_of(language: Language) -> Option<&'static Lexicon> {
    match language {
        Language::Lvm => None,
        Language::Luca => Some(&luca::LEXICON),
        Language::Minilax => Some(&minilax::LEXICON),
        Language::Nqc => Some(&nqc::LEXICON),
    }
}

impl Grammar {
    pub fn of(language: Language) -> Option<Self> {
        let lexicon = lexicon_of(language)?;
        Some(Self {
            name: language.to_string(),
            keywords: lexicon
                .keywords
                .iter()
                .map(|keyword| keyword.text())
                .collect(),
            types: lexicon.predeclared,
            line_comments: lexicon.line_comments,
            block_comment: lexicon.block_comment,
        })
    }
}
