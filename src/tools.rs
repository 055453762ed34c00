//! What the project's own tools need beyond the library's API. Any release may change it.

/// For `luca-lsp` and `luca-fmt`.
pub mod editor {
    pub use crate::editor::*;
}

/// For the debugger, the trace, the profile and the comparison of `lucax`.
pub mod inspect {
    pub use crate::inspect::*;
}

#[cfg(c_interpreter)]
pub use crate::bytecode::Interpretation;
pub use crate::ir::stages as ir_stages;
pub use crate::lvm::read::stream::split_program_from_input;

use crate::stack::with_stack_for;
use crate::{Diagnostics, Language, Options, Program, Source, Stepper, WordSize, ir, lvm};

/// The numbered instructions, under their source lines.
pub fn list(program: &Program<'_>) -> String {
    with_stack_for(Language::Lvm, || {
        lvm::listing::under_source_lines(program.quoted, &program.module)
    })
}

/// The numbered instructions of LVM that may be refused, with their stacks. `None` if it cannot be read.
pub fn list_unverified(source: &Source, word: WordSize) -> Option<String> {
    with_stack_for(Language::Lvm, || {
        let module = lvm::read::read(source.text(), word, &mut Diagnostics::default())?;
        let stacks = lvm::verify::known_stacks(&module, word);
        Some(lvm::listing::with_stacks(source, &module, &stacks))
    })
}

/// What one of the [`ir_stages`] does to the program, or finds in it.
pub fn explain_ir(program: &Program<'_>, stage: &str) -> Option<String> {
    with_stack_for(Language::Lvm, || {
        ir::explain(&program.verified, stage, &Options::default())
    })
}

/// The program's warnings, without those that are shown only when it is checked or built.
pub fn warnings_for_a_run(program: &Program<'_>) -> Diagnostics {
    program.warnings.clone().for_a_run()
}

/// The program, in the form that all of [`inspect`] takes.
pub fn subject<'p>(program: &'p Program<'_>) -> inspect::Subject<'p> {
    program.subject()
}

/// Passes on what one read of a stream has given, which is nothing at its end.
pub fn feed(stepper: &mut Stepper<'_>, piece: &[u8]) {
    stepper.feed(piece);
}

/// The line that `LUCA_GC_STATS` asks for.
pub fn collection_figures(stepper: &Stepper<'_>) -> String {
    stepper.collection_figures()
}

/// How many more bytes this process may take. Only the C runtime knows how to ask, so without it no limit is seen.
pub fn memory_allowance() -> usize {
    #[cfg(c_interpreter)]
    return crate::bytecode::memory_allowance();
    #[cfg(not(c_interpreter))]
    usize::MAX
}

/// Runs the program on the C interpreter, which takes over the standard streams and ends the process. With
/// `show_profile` the run is counted, and that function is given the report at its end.
#[cfg(c_interpreter)]
pub fn interpret(
    program: &Program<'_>,
    how: &Interpretation<'_>,
    show_profile: Option<fn(&str)>,
) -> ! {
    let subject = program.subject();
    let report = show_profile.map(|show| move |tally: &_| show(&subject.profile(tally)));
    let report = report.as_ref().map(|report| report as &dyn Fn(&_));
    crate::bytecode::run(&program.verified, subject.file_of_faults(), how, report)
}
