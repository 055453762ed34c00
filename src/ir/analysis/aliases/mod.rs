//! The alias analysis: may this store, or this call, change that place?
//!
//! **It guarantees** that a "no" holds in every run of the program. Unknown means yes.
//!
//! **It can**, because the verifier has shown that memory is typed and that an address comes only from a variable
//! or from a checked reference, and is never stored. An address can travel in two ways, and both are followed:
//!
//! - into a temporary, which may then hold any address that flowed to it anywhere in the procedure;
//! - into a formal, which may then hold any address that a call in the whole program passes for it.
//!
//! So each place lies in some known *regions*, and two places are apart if their regions are, if their types
//! differ, or if they are different fields or elements. A call changes only what its callee's *effects* say.
//! Every set gives up and becomes "anything" when it grows large, which is always a safe answer. So does an
//! address that has been in memory, where only the `split` pass ever puts one.

mod few;
mod regions;
mod solve;
mod summaries;
mod view;

pub use regions::Cell;
pub use solve::Aliases;
pub use view::AliasesIn;
