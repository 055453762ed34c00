//! The intermediate representation: blocks of typed statements, with LVM's operand stack folded away.
//!
//! `lift` makes it, and `print` and `check` show and test it. The `pipeline` takes it through three phases, each a
//! folder of passes: `optimise`, `lower` and `shape`. Each pass leaves a program that does what it did before. It
//! never reasons about memory or values for itself: it asks the `analysis` of aliases or of ranges.

pub mod analysis;
pub mod check;
pub mod explain;
pub mod expr;
mod lift;
mod lower;
pub mod model;
mod optimise;
pub mod origin;
pub mod pipeline;
pub mod print;
pub mod remarks;
mod shape;
pub mod storage;
pub mod walk;

pub use explain::{explain, stages};
pub use pipeline::{build, build_with_remarks};
pub use print::print;
