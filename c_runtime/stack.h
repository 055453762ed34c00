/* The program runs on a large stack of its own. Only a call that may recurse, or that needs a large
 * frame, checks for room; a reserve below the limit holds the frames of all the others. */
#pragma once
#include "fault.h"

extern uintptr_t luca_stack_limit;

LUCA_INLINE uintptr_t luca_stack_pointer(void) {
    uintptr_t pointer; /* read directly where possible, which spares a frame pointer */
#if defined(__x86_64__)
    __asm__("mov %%rsp, %0" : "=r"(pointer));
#elif defined(__aarch64__)
    __asm__("mov %0, sp" : "=r"(pointer));
#else
    pointer = (uintptr_t)__builtin_frame_address(0);
#endif
    return pointer;
}

LUCA_INLINE void check_stack_for_bytes(size_t large_frame, luca_site site) {
    if (LUCA_RARELY(luca_stack_pointer() < luca_stack_limit + large_frame)) luca_fault(site, "Stack overflow.");
}

LUCA_INLINE void check_stack(luca_site site) { check_stack_for_bytes(0, site); }

/* A call that has become a jump is charged what a small frame would take. */
LUCA_INLINE void check_tail_calls(int64_t count, luca_site site) { check_stack_for_bytes(32 * (size_t)count, site); }

/* Follows a recursive call. Without it the call could become a jump, and endless recursion an endless loop. */
#define NO_TAIL_CALL() __asm__ volatile("")
#if defined(__clang__) || __GNUC__ >= 12 /* endless recursion is the program's right, and is reported */
#pragma GCC diagnostic ignored "-Winfinite-recursion"
#endif

__attribute__((noreturn)) void luca_run(void (*program)(void), size_t unchecked_frames);
