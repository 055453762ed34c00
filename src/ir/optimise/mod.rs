//! The first phase: optimisation. Any of it may be skipped, but for `reachable`, on which the analyses rely.

pub mod arguments;
pub mod clones;
pub mod depth;
pub mod descent;
pub mod exact;
pub mod exclusive;
pub mod formals;
pub mod globals;
pub mod hoist;
pub mod inline;
mod inliner;
pub mod narrow;
pub mod normalise;
pub mod prune;
pub mod reachable;
pub mod simplify;
pub mod tail_calls;
pub mod temporaries;
pub mod zeroing;
