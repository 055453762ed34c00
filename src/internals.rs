//! The compiler's insides, for the project's own tests. Nothing here is stable.

pub mod ir {
    pub use crate::ir::*;
}

pub mod lvm {
    pub use crate::lvm::{
        Body, Instruction, Module, Origin, effect, instruction, liveness, print, symbol, typed,
        types,
    };
}

pub mod timeline {
    pub use crate::inspect::timeline::{MOST_CHECKPOINTS, SLICE, Timeline};
}

pub mod habits {
    use crate::habits::find;
    pub use crate::habits::habit::{Example, Habit};
    use crate::habits::table::Table;
    use crate::{Language, Source};

    /// LVM has none.
    pub fn of(language: Language) -> impl Iterator<Item = &'static Habit> {
        let table = Table::of(language).into_iter();
        table.flat_map(|table| &table.entries).map(|it| &it.habit)
    }

    /// The lines in which a habit would be found, if every line had an error.
    pub fn lines_with_any(source: &Source, language: Language) -> Option<Vec<u32>> {
        let every_line = (1..=source.line_of(u32::MAX)).collect();
        let found = find::habits(source, &every_line, Table::of(language)?);
        let line_of = |habit: &find::Found| source.line_of(habit.span.start);
        Some(found.iter().map(line_of).collect())
    }
}

pub use crate::front::Grammar;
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
