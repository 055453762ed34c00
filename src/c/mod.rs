//! The C back ends: a verified program becomes one C file that people can read.
//!
//! A file is a guide, the program, and as much of the runtime as the program uses. `file` puts those together. The
//! program is written once, in reading order, and never read again: a piece of `code` notes where it may break and
//! which of the runtime's names it uses, and a `listing` notes the LVM that each line stands for.
//!
//! The threaded and direct back ends start from the IR, and go in three steps:
//!
//! 1. **The whole program is surveyed**, into a `unit`: its C `names`, its `constants`, an `inventory` of
//!    what must be declared, the sizes of its `frames`, its `recursions`, and the LVM that each line `quotes`.
//!    From that come the `declarations`, the dispatch of `methods`, and the `clones` for wider vectors.
//! 2. **Each procedure's control flow is shaped.** It is cut into `handlers`, unless the back end is direct. Inside
//!    those, `structure` finds `if` and `while`, `counting` finds `for`, and the rest jumps to `labels`.
//!    A few loops are marked for `unrolling`.
//! 3. **Each `function` is written.** Its `scope` names its variables, with `views` of some for a debugger. The
//!    `body` walks the shapes, `statements`, `conditions` and `expressions` spell what is in them, and the `writer`
//!    indents each line under `comments` that quote its source.
//!
//! The `bytecode` back end writes only tables, for the runtime's interpreter.
//!
//! Whatever comes from the program's own text passes through `text` or `names`, and so cannot become code.
//! `runtime` holds the hand-written C of c_runtime/, and `shake` leaves out the definitions that nothing uses.

mod body;
mod bytecode;
mod clones;
mod code;
mod comments;
mod conditions;
mod constants;
mod counting;
mod declarations;
mod expressions;
mod file;
mod frames;
mod function;
mod handlers;
mod inventory;
mod labels;
mod listing;
mod methods;
mod names;
mod quotes;
mod recursions;
mod request;
mod runtime;
mod scope;
mod shake;
mod statements;
mod structure;
mod text;
mod unit;
mod unrolling;
mod views;
mod writer;

pub use file::{generate, program_text};
pub use listing::{Declared, Line, Link};
pub use request::Request;
pub use runtime::separate_files;
