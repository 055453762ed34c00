//! The second phase: lowering, which adds what the C compiler and the collector need in every build.

pub mod barriers;
pub mod endless;
mod release;
pub mod roots;
pub mod split;
