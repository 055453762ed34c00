//! The C back ends: a verified program becomes one C file that people can read.
//!
//! A file is a guide, the program, and as much of the runtime as the program uses. `file` puts those together. The
//! program is written once, in reading order, and never read again: a piece of `code` notes where it may break and
//! which of the runtime's names it uses, and a `listing` notes the LVM that each line stands for.
//!
//! The threaded and direct back ends start from the IR, and go in three steps, each of which is a folder:
//!
//! 1. `survey` looks at the whole program, and writes its declarations.
//! 2. `control` finds the handlers, the `if` statements and the loops in each procedure.
//! 3. `functions` writes each procedure out.
//!
//! The `bytecode` back end writes only tables, for the runtime's interpreter.
//!
//! Whatever comes from the program's own text passes through `text` or `names`, and so cannot become code.
//! `runtime` holds the hand-written C of c_runtime/, and `shake` leaves out the definitions that nothing uses.

mod bytecode;
mod code;
mod comments;
mod control;
mod file;
mod functions;
mod legend;
mod listing;
mod request;
mod runtime;
mod shake;
mod survey;
mod text;

pub use file::{program_text, with_runtime};
pub use listing::{Declared, Line, Link};
pub use request::Request;
pub use runtime::separate_files;
