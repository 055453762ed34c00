//! C text: the program, and around it or beside it the runtime.

mod body;
mod bytecode;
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
mod views;
mod wrap;
mod writer;

pub use file::{generate, program_text};
pub use request::Request;
pub use runtime::separate_files;
pub use writer::{Line, Link};
