/* The program runs on a large stack of its own. Below it lie addresses with no memory, farther than any frame can
 * reach, and touching one of those is how an overflow is found. */
#pragma once
#include "fault.h"

extern uintptr_t luca_stack_floor;

/* Lets the fault name the call of a procedure with a large frame. `room` is for that and its caller's. */
LUCA_INLINE void check_stack(size_t room, luca_site site) {
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    if (LUCA_RARELY(here < luca_stack_floor + room)) luca_fault(site, "Stack overflow.");
}

/* Notes the recursion that is under way, for an overflow to report. */
extern const luca_site *volatile luca_recursion;
#define IN_RECURSION(name, line) do { static const luca_site site = {name, line}; luca_recursion = &site; } while (0)

/* Stands before a recursive call that may become a jump. Such a call is charged what the smallest frame would take. */
extern int64_t luca_deepest;
LUCA_INLINE void check_depth(int64_t depth, luca_site site) {
    if (LUCA_RARELY(depth > luca_deepest)) luca_fault(site, "Stack overflow.");
}

/* Follows a recursive call. Without it the call could become a jump, and endless recursion an endless loop. */
#define NO_TAIL_CALL() __asm__ volatile("")
#if defined(__clang__) || __GNUC__ >= 12 /* endless recursion is the program's right, and is reported */
#pragma GCC diagnostic ignored "-Winfinite-recursion"
#endif

__attribute__((noreturn)) void luca_run(void (*program)(void), size_t unchecked_frames, size_t largest_frame);
