//! The second step: the blocks of each procedure are arranged as C's statements.
//!
//! For the threaded back end a procedure is first cut into `handlers`. Inside each, `structure` finds the `if` and
//! `while` statements, and `counting` finds the loops that can be a `for`. Any other jump goes to one of the `labels`.

pub mod counting;
pub mod handlers;
pub mod labels;
pub mod structure;
pub mod unrolling;
