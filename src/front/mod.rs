//! The front ends, each of which ends in an LVM module, and the parts that they share.

mod builder;
mod cursor;
mod expression;
mod lexer;
pub mod luca;
mod scopes;
mod spelling;
