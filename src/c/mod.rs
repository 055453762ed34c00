//! C text: one self-contained file, with the program between the runtime's interface and its implementation.

mod bytecode;
mod declarations;
mod expressions;
mod file;
mod frames;
mod function;
mod handlers;
mod inventory;
mod names;
mod request;
mod runtime;
mod scope;
mod statements;
mod structure;
mod text;
mod unit;
mod writer;

pub use file::generate;
pub use request::{Backend, Request};
