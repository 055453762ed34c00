//! The range analysis: within what bounds is this integer, and is this reference known not to be null?
//!
//! **It guarantees** that what it says of a point in a procedure holds whenever any run of the program is there.
//! A check is removed only on its word, so this is the one place where a mistake can make a program crash.
//!
//! **It can**, because it runs the program on *facts* in place of values, and every step keeps the facts true:
//!
//! - A fact bounds an *atom*, such as a variable, or a sum, such as `i - n` or `y * w + x`. A reference is 0 or 1.
//! - Arithmetic counts as a sum only if it is shown not to wrap. Otherwise its result is an atom of its own.
//! - A branch, an assignment, and a check that has passed add facts. A statement drops every fact that the alias
//!   analysis says it may affect. Where paths join, only what holds on all of them stays.
//! - Formals, results, globals, fields and elements have *summaries*, which cover all that the whole program
//!   ever puts in them.
//!
//! It is repeated until nothing changes. The work on each procedure has a budget in proportion to its size.
//! Past that the analysis forgets facts, which is always safe.

pub mod agenda;
mod eliminate;
mod evaluate;
pub mod facts;
mod flow;
mod interval;
mod learn;
mod solve;
pub mod sum;
pub mod summaries;

pub use facts::Facts;
pub use flow::{Flow, steps_for};
pub use interval::Interval;
pub use solve::{Ranges, Solution};
pub use sum::{Atom, Sum};
