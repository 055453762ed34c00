//! The intermediate representation: blocks of typed statements, with LVM's operand stack folded away.
//!
//! `lift` makes it, `passes` improve it, and `print` and `check` show and test it. A pass never reasons about
//! memory or values for itself: it asks the `analysis` of aliases or of ranges.

pub mod analysis;
mod check;
mod explain;
pub mod expr;
mod lift;
pub mod model;
pub mod origin;
mod passes;
mod pipeline;
mod print;
pub mod verdicts;
pub mod walk;

pub use explain::{explain, stages};
pub use pipeline::build;
pub use print::print;
