//! The front ends, each of which ends in an LVM module, and the parts that they share.

mod builder;
mod cursor;
mod expression;
mod grammar;
mod lexer;
pub mod luca;
pub mod minilax;
pub mod nqc;
mod scopes;
mod spelling;
mod terminal;
mod token;

pub use grammar::Grammar;
pub use lexer::first_words;
