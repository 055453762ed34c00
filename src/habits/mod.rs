//! Explains the mistakes that come of knowing Pascal, Modula-2, C, Java or Python.
//!
//! The parsers know nothing of these. When a program is refused, its faulty lines are looked up in its language's
//! table, in `tables/`. Each habit found becomes one error, and is cured in a copy of the source. The copy is then read
//! afresh, so that the errors which only followed from the habit are gone, and the others stay. A cure that is what
//! the writer meant is offered as the habit's fix, together with the fixes of any further mistakes inside it.

mod copy;
mod explain;
pub mod find;
pub mod habit;
pub mod table;
mod template;

pub use explain::explain;
