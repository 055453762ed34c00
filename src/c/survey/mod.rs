//! The first step: the whole program is surveyed, since C must declare each thing before it is used.
//!
//! The results are gathered in a `unit`: the C `names`, the named `constants`, an `inventory` of what has to be
//! declared, the sizes of the `frames` and the limits on `inlining`, the `recursions`, and the LVM that each line
//! `quotes`. From those come the `declarations` at the top of the file, and the functions through which `methods` are
//! called.

pub mod constants;
mod declarations;
pub mod frames;
mod inlining;
mod inventory;
mod methods;
pub mod names;
pub mod quotes;
mod recursions;
pub mod unit;
