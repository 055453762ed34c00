//! An NQC expression as a debugger's query.

use super::parser::LEXICON;
use super::syntax::{Expr, Operand, Place};
use crate::diagnostic::{Checked, Diagnostic};
use crate::front::query::{self, Queried, Query, Selector};
use crate::front::terminal::Terminal;
use crate::machine::WordSize;

pub fn query(text: &str, word: WordSize) -> Result<Query, String> {
    query::read(text, &LEXICON, |cursor| {
        Some(Query::of(&Expr::parse(cursor).ok()?, word))
    })
}

impl<'a> Queried<'a> for Operand<'a> {
    fn to_query(&self, word: WordSize) -> Checked<Query> {
        match self {
            Self::Place(place) => designator(place, word),
            Self::AddressOf(place) => Ok(designator(place, word)?.after(Terminal::Ampersand)),
            Self::Call(name, _) => Err(Diagnostic::error(
                name.span,
                "a call could change the program's state, so none is made here",
            )),
        }
    }
}

fn designator(place: &Place<'_>, word: WordSize) -> Checked<Query> {
    let mut query = Query::Name(place.name.text.to_owned());
    if place.is_deref {
        query = query.select(Selector::Follow);
    }
    for index in &place.indices {
        query = query.select(Selector::Index(Query::of(index, word)?.into()));
    }
    Ok(query)
}
