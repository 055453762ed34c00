//! Looking into a run: the trace, the profile, the comparison of two programs, and the debugger. All but the profile
//! are built on the stepper, and none does any I/O.
//!
//! The debugger has three layers. `timeline` moves the stepper to any moment of the run. `stops`, `points`, `hits`,
//! `motion` and `journey` say at which moment a command ends. `names`, `data`, `evaluate`, `show` and `paths` read a
//! moment in the source's terms, and `picture` chooses what the playground draws of it.

mod compare;
mod condition;
mod data;
mod debugger;
mod evaluate;
mod hits;
mod journey;
mod looking;
mod motion;
mod names;
mod paths;
#[cfg(feature = "playground")]
mod picture;
mod points;
mod profile;
mod setting;
mod show;
mod stops;
mod subject;
pub(crate) mod timeline;
mod trace;

pub use crate::wording::suggestion;
pub use compare::{Comparison, Host};
pub use debugger::Debugger;
pub use journey::{Reason, Stop};
pub use looking::{Group, HeapEntry, Item, Position, Vocabulary};
pub use motion::{Direction, Motion};
#[cfg(feature = "playground")]
pub use picture::Opened;
pub use points::{Lifetime, Point, Watch};
pub use profile::Profiler;
pub use subject::Subject;
pub use trace::Tracer;
