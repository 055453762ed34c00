//! The stack that the compiler runs on. Nesting is limited so that it suffices, whatever the caller's is.

use memmap2::MmapMut;

use crate::language::Language;
use crate::limits::{FRONT_END_STACK_BYTES, LEAST_STACK_BYTES, LVM_STACK_BYTES, MAX_NESTING};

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
