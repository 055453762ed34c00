//! The comment above a program that explains, in a line each, the runtime's macros and helpers that it uses.

use std::collections::BTreeSet;

use super::listing::Listing;

/// Some names that belong together, and what they do.
const MEANINGS: &[(&[&str], &str)] = &[
    (
        &["iadd", "isub", "imul", "ineg"],
        "INTEGER arithmetic that wraps. Plain C is used where it cannot.",
    ),
    (
        &["idiv", "imod"],
        "Division that also works for the least INTEGER and -1.",
    ),
    (
        &["either"],
        "C's `?:` without a branch. Both values are worked out.",
    ),
    (&["to_real"], "FLOAT."),
    (
        &["LUCA_INT_MAX", "LUCA_INT_MIN"],
        "The ends of the range of an INTEGER.",
    ),
    (
        &["AT", "AT_WITH_BREAK"],
        "The source line that a fault reports.",
    ),
    (
        &["AT_IN"],
        "The procedure and the line that a fault in inlined code reports.",
    ),
    (&["LENGTH"], "The number of elements of an array type."),
    (
        &["HIDDEN"],
        "The same number, kept from the C compiler so that it leaves each dispatch as it is.",
    ),
    (
        &["COUNT_UP", "COUNT_DOWN"],
        "A FOR loop's counter, first, last and step. It ends before the counter wraps.",
    ),
    (
        &["UNROLLED"],
        "Asks the C compiler to unroll the loop four times.",
    ),
    (
        &["MAY_LOOP_FOREVER"],
        "Does nothing. It keeps the C compiler from assuming that the loop ends.",
    ),
    (
        &["NEEDS_NO_CHECKS"],
        "Its condition, with a hint that this nearly always holds.",
    ),
    (
        &["LUCA_SMALL"],
        "A bound below which the arithmetic on an index cannot wrap.",
    ),
    (
        &["FOR_AVX2", "HAS_AVX2"],
        "A second build of a function for wide vectors, and whether this CPU has those.",
    ),
    (&["ZERO"], "Clears a local array or record."),
    (
        &["TOUCH", "ZERO_TOUCHED"],
        "Note where a call stores in a work area, and clear just that in the next.",
    ),
    (
        &["IN_RECURSION"],
        "Notes the recursion that a stack overflow is to name.",
    ),
    (
        &["NO_TAIL_CALL"],
        "Keeps the call before it a call, so that endless recursion overflows the stack.",
    ),
    (
        &["NEW"],
        "Takes an object from a pool, and collects garbage if that is empty.",
    ),
    (
        &["POOL", "VECTOR_POOLS"],
        "Where the objects of one type come from.",
    ),
    (
        &["FIELD", "ELEMENTS", "END_OF_LAYOUT"],
        "Tell the collector where the references of a type are.",
    ),
    (
        &["ROOM_FOR_ROOTS"],
        "Makes room in the frame for the longest list of roots.",
    ),
    (
        &["LIVE", "LIVE_BY_CALL"],
        "The roots: the references that are still needed after a call.",
    ),
    (
        &["ALWAYS_LIVE"],
        "The roots of a procedure that lists them only once.",
    ),
    (
        &["INSIDE"],
        "A root that the collector finds through its variable's address.",
    ),
    (
        &["remember", "remember_all"],
        "The write barrier: an old object may now refer to a new one.",
    ),
    (
        &["NOTES_CALLS", "CALLING", "RETURNED"],
        "Keep the chain of calls that a fault lists.",
    ),
    (
        &["LUCA_NOINLINE"],
        "Keeps a function's frame out of those of its callers.",
    ),
    (
        &["LUCA_KEPT"],
        "Keeps a variable for the debugger, even if nothing reads it.",
    ),
    (
        &["LUCA_UNUSED"],
        "Tells the C compiler not to warn if a name is never used.",
    ),
];

/// It is empty if the program uses none of them.
pub fn legend(used: &BTreeSet<&str>) -> Listing {
    let mut rows = Vec::new();
    for (names, meaning) in MEANINGS {
        let names = Vec::from_iter(names.iter().copied().filter(|name| used.contains(name)));
        if !names.is_empty() {
            rows.push((names.join(", "), meaning));
        }
    }
    let width = rows.iter().map(|(names, _)| names.len()).max();
    let mut listing = Listing::default();
    if let Some(width) = width {
        listing.plain("/* What this program uses of the runtime's shorthand:");
        for (names, meaning) in rows {
            listing.plain(format!(" *   {names:width$}  {meaning}"));
        }
        listing.plain(" */");
        listing.end_section();
    }
    listing
}
