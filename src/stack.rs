//! The stack that the compiler runs on. Nesting is limited so that it suffices, whatever the caller's is.

#[cfg(not(feature = "own-stack"))]
pub use callers::{deepest_nesting, with_stack_for};
#[cfg(feature = "own-stack")]
pub use own::{deepest_nesting, with_stack_for};

#[cfg(not(feature = "own-stack"))]
mod callers {
    use crate::language::Language;

    pub fn with_stack_for<T>(_: Language, work: impl FnOnce() -> T) -> T {
        work()
    }

    /// Nothing is known of that stack, which in a browser is small.
    pub fn deepest_nesting() -> usize {
        100
    }
}

#[cfg(feature = "own-stack")]
mod own {
    use memmap2::MmapMut;

    use crate::language::Language;
    use crate::limits::MAX_NESTING;

    /// The stack that a front end needs at the deepest nesting, with room to spare.
    const FRONT_END_STACK_BYTES: usize = 64 << 20;
    /// The same for LVM and all that comes after it, where only types nest.
    const LVM_STACK_BYTES: usize = 8 << 20;
    /// Under a limit on memory the stack may be as small as this, and sources may then nest less deep.
    const LEAST_STACK_BYTES: usize = 4 << 20;

    pub fn with_stack_for<T>(language: Language, work: impl FnOnce() -> T) -> T {
        let mut size = if language == Language::Lvm {
            LVM_STACK_BYTES
        } else {
            FRONT_END_STACK_BYTES
        };
        // Under a limit on memory, most of it is left for the program's data.
        while size > LEAST_STACK_BYTES && !is_to_be_had(4 * size) {
            size /= 2;
        }
        if is_to_be_had(2 * size) {
            stacker::grow(size, work)
        } else {
            work()
        }
    }

    fn is_to_be_had(bytes: usize) -> bool {
        MmapMut::map_anon(bytes).is_ok()
    }

    /// How deep a source may nest on the stack that there is.
    pub fn deepest_nesting() -> usize {
        match stacker::remaining_stack() {
            Some(left) if left < FRONT_END_STACK_BYTES / 2 => {
                left / (FRONT_END_STACK_BYTES / MAX_NESTING)
            }
            _ => MAX_NESTING,
        }
    }
}
