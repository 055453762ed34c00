//! Verified LVM as bytecode for the interpreter in c_runtime/interpreter.c, whose header describes the machine.
//!
//! This shares nothing with the IR, so that each is a check on the other.

mod actions;
mod branches;
mod context;
mod counters;
mod frame;
mod fuse;
mod image;
mod link;
mod memory;
mod opcode;
mod operands;
mod roots;
#[cfg(c_interpreter)]
mod run;
#[cfg(c_interpreter)]
mod tally;
mod translate;
mod wraps;

pub use context::Counting;
pub use frame::Frame;
pub use image::{Image, LayoutAt};
pub use opcode::{Instruction, Operation};
#[cfg(c_interpreter)]
pub use run::{Interpretation, memory_allowance, run};
pub use translate::translate;
