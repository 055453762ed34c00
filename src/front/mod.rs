//! The front ends, each of which ends in an LVM module, and the parts that they share.

mod builder;
mod cursor;
mod expression;
mod grammar;
pub mod index;
mod layout;
pub mod lexer;
pub mod luca;
pub mod minilax;
pub mod nqc;
pub mod query;
mod scopes;
mod skim;
mod spelling;
mod suspects;
mod terminal;
pub mod token;
pub mod usage;

pub use grammar::{Grammar, lexicon_of};
pub use skim::{Skim, first_words};
pub use terminal::Terminal;
pub use token::Lexicon;
