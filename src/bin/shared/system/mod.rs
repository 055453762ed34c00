//! All that differs between the systems that the tools themselves run on.

mod orphans;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use orphans::*;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;
