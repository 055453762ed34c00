//! The claims that need some bookkeeping of their own.

mod aliases;
mod analysed;
mod collector;
mod exclusive;
mod progress;
mod ranges;

pub use analysed::{Analysed, Analysis};
pub use collector::Collector;
pub use exclusive::Borrows;
pub use progress::Progress;
