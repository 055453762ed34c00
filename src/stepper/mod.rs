//! The stepper: the plainest interpreter of verified LVM, and so the machine's definition. Start at `execute`, where
//! each instruction is one arm of a `match`.
//!
//! It is safe Rust and does no I/O. It runs for as long as it is told to, and then gives control back. What a run does
//! depends on its input alone, so a copy of its `State` and a replay lead to any later moment.

mod code;
mod collector;
mod dead;
mod execute;
mod fault;
pub mod format;
mod heap;
mod input;
mod run;
mod state;
mod value;

pub use code::{Code, Row, RowId, Transfer};
pub use collector::{Keeper, Keepers};
pub use fault::Fault;
pub use run::{Settings, Status, Stepper};
pub use state::{Frame, State};
pub use value::{ObjectId, Place, Value};
