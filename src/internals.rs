//! The compiler's insides, for the project's own tests. Nothing here is stable.

pub mod ir {
    pub use crate::ir::*;
}

pub mod lvm {
    pub use crate::lvm::{
        Body, Instruction, Module, Origin, effect, instruction, print, symbol, typed, types,
    };
}

pub use crate::limits::Thresholds;
pub use crate::machine::{Arithmetic, Comparison, Constant, Number};
pub use crate::stepper::format as real_formats;

use crate::{Options, Program};

pub fn module<'p>(program: &'p Program<'_>) -> &'p lvm::Module {
    &program.module
}

pub fn verified<'p>(program: &'p Program<'_>) -> &'p lvm::typed::Program {
    &program.verified
}

pub fn with_thresholds(options: Options, thresholds: Thresholds) -> Options {
    Options {
        thresholds,
        ..options
    }
}
