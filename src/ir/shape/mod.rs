//! The third phase: shaping the program for the C's reader. Its conditions may fault, so no optimisation can follow.

pub mod conditions;
mod joins;
pub mod reuse;
pub mod select;
pub mod starts;
mod truths;
