//! What can be known of a program without running it. An analysis changes nothing.

pub mod aliases;
pub mod calls;
pub mod liveness;
pub mod loops;
pub mod ranges;
mod worklist;
