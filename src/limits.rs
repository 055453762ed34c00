//! The limits that keep time and memory linear in the input. docs/command-line.md lists them.

/// The largest source file, in bytes.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;
/// How deep statements and expressions may nest.
#[cfg(feature = "own-stack")]
pub(crate) const MAX_NESTING: usize = 5_000;
/// How deep types may contain or extend one another.
pub(crate) const MAX_TYPE_DEPTH: usize = 1_000;
/// The size of one type, of all the globals, and of one procedure's variables, in bytes.
pub(crate) const MAX_DATA_BYTES: u64 = 1 << 30;
/// The values on the operand stack at one time.
pub(crate) const MAX_STACK_DEPTH: usize = 20_000;
/// The values left on the operand stack at branches, added up over the program.
pub(crate) const MAX_STACK_AT_BRANCHES: usize = 4 << 20;
/// The methods of all classes together, inherited ones counted again.
pub(crate) const MAX_METHOD_SLOTS: usize = 4 << 20;
/// The variables of enclosing procedures that nested ones use, each counted at every call.
pub(crate) const MAX_CAPTURES: usize = 1 << 20;
/// The errors, and also the warnings, reported in one run.
pub(crate) const MAX_DIAGNOSTICS: usize = 50;
/// The other places that one error keeps of the same mistake.
pub(crate) const MAX_REPEATS: usize = 1000;

/// The sizes at which the optimiser changes its ways. The tests lower them, so that small programs reach them too.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    /// A procedure of more than this weight is split into parts.
    pub largest_whole: usize,
    /// The most variables in one list of roots. Any more are pinned. c_runtime/roots.h unrolls a copy of
    /// three words for each.
    pub longest_root_list: usize,
    /// The steps that the range analysis may take in one pass over a procedure, for each unit of its weight.
    pub steps_per_weight: usize,
    /// Whether a pass is to do whatever is sound, even where that seems not to pay.
    pub is_eager: bool,
    /// Whether the analyses of aliases and liveness are to give up as they otherwise do only in huge procedures.
    pub gives_up_early: bool,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            largest_whole: 1200,
            longest_root_list: 32,
            steps_per_weight: 8000,
            is_eager: false,
            gives_up_early: false,
        }
    }
}
