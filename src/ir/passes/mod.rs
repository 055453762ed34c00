//! The passes. Each leaves a program that does what it did before; `pipeline.rs` has their order.

pub mod barriers;
pub mod conditions;
pub mod copies;
pub mod descent;
pub mod endless;
pub mod exact;
pub mod exclusive;
pub mod generations;
pub mod globals;
pub mod hoist;
pub mod pin;
pub mod prune;
pub mod reachable;
mod release;
pub mod results;
pub mod roots;
pub mod simplify;
pub mod split;
pub mod tail_calls;
pub mod temporaries;
pub mod truncations;
pub mod truths;

#[cfg(test)]
mod tests;
