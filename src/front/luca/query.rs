//! A Luca expression as a debugger's query.

use super::syntax::{self, Expr, Operand};
use crate::diagnostic::{Checked, Diagnostic};
use crate::front::query::{self, Queried, Query, Selector};
use crate::front::token::Lexicon;
use crate::machine::WordSize;

pub fn query(text: &str, lexicon: &Lexicon, word: WordSize) -> Result<Query, String> {
    query::read(text, lexicon, |cursor| {
        Some(Query::of(&Expr::parse(cursor).ok()?, word))
    })
}

impl<'a> Queried<'a> for Operand<'a> {
    fn to_query(&self, word: WordSize) -> Checked<Query> {
        let designator = match self {
            Self::Designator(designator) => designator,
            Self::New(name) => {
                return Err(Diagnostic::error(name.span, "`NEW` would change the heap"));
            }
        };
        let mut query = Query::Name(designator.name.text.to_owned());
        for (selector, _) in &designator.selectors {
            query = query.select(match selector {
                syntax::Selector::Index(index) => Selector::Index(Query::of(index, word)?.into()),
                syntax::Selector::Field(name) | syntax::Selector::Member(name) => {
                    Selector::Field(name.text.to_owned())
                }
                syntax::Selector::Cast(class) => Selector::Cast(class.text.to_owned()),
                syntax::Selector::Follow => Selector::Follow,
            });
        }
        Ok(query)
    }
}
