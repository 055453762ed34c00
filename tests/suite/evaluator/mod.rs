//! An evaluator of the optimiser's IR. It runs a program as any pass leaves it, and needs no C compiler.
//!
//! A false fact seldom changes what a program prints. So the evaluator also tests, against the real values, every claim
//! that an analysis or a pass makes, and stops at the first that is broken:
//!
//! | claim | tested in |
//! | --- | --- |
//! | a check that was removed cannot fail; arithmetic marked exact does not wrap | `expressions` |
//! | what is left unset is never read; a result's place is the same before and after its call | `statements` |
//! | a value fits its narrow place; a kept variable is zero once it has been cleared | `statements` |
//! | the facts of `ranges`, and "unchanged" from `aliases` | `claims::ranges`, `claims::aliases` |
//! | an exclusive formal is the only way to its memory | `claims::exclusive` |
//! | roots and write barriers keep every object that is used | `claims::collector` |
//! | a recursion that `ends` makes progress, and so does a loop that has no mark | `claims::progress` |

mod claims;
mod expressions;
mod machine;
mod memory;
mod outcome;
mod statements;
mod streams;

pub use claims::Analysed;
pub use machine::{Broken, Stage, evaluate};
pub use outcome::{Ending, Outcome};
