//! The third step: each procedure is written out as a C `function`.
//!
//! Its `scope` names its variables, and adds `views` of some for a debugger. The `body` walks what the second step has
//! arranged, while `statements`, `conditions` and `expressions` spell the parts. The `writer` indents each line, under
//! a comment that quotes its source. A procedure that is built twice also gets one of the `clones`.

mod body;
pub mod clones;
mod conditions;
mod expressions;
pub mod function;
pub mod scope;
mod statements;
mod views;
pub mod writer;
