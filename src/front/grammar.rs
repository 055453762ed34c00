//! As much of a language as it takes to colour its text.

use serde::Serialize;

use super::token::Lexicon;
use super::{luca, minilax, nqc};
use crate::language::Language;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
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

#[cfg(test)]
mod tests {
    use super::{Grammar, Language};

    #[test]
    fn the_editors_grammars_have_every_keyword() {
        for language in [Language::Luca, Language::Minilax, Language::Nqc] {
            let name = language.to_string().to_lowercase();
            for path in [
                format!("vscode/syntaxes/{name}.tmLanguage.json"),
                format!("vim/syntax/{name}.vim"),
            ] {
                let file = std::fs::read_to_string(format!("editors/{path}")).unwrap();
                let words: Vec<_> = file.split(|it: char| !it.is_ascii_uppercase()).collect();
                let grammar = Grammar::of(language).unwrap();
                for keyword in grammar.keywords.iter().chain(grammar.types) {
                    assert!(words.contains(keyword), "{path}: {keyword}");
                }
            }
        }
    }
}
