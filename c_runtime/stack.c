/* Sets up the program's stack. If memory is short, it gets more only as it is touched. */
#include "stack.h"
#include "os.h"
#include "regions.h"

uintptr_t luca_stack_floor;
const luca_site *volatile luca_recursion;
int64_t luca_deepest;

enum { ROOM_FOR_THE_RUNTIME = 256 << 10, WHAT_A_C_COMPILER_MAY_ADD = 1 << 30 };

static luca_region stack = {.grows_down = true};
static void (*program_body)(void);

static size_t depth_of(const void *address) { return (size_t)(stack.start + stack.size - (const char *)address); }

static void trim_stack(void) { luca_shrink(&stack, depth_of(__builtin_frame_address(0)) + ROOM_FOR_THE_RUNTIME); }

static LUCA_FAULT void report_overflow(void) {
    luca_after_fault_at_site = NULL; /* a debugger has already stopped, at the access that failed */
    luca_fault(luca_recursion ? *luca_recursion : (luca_site){0}, "Stack overflow.");
}

static LUCA_SELDOM bool on_stack_touch(const char *address) {
    if ((uintptr_t)address - (uintptr_t)stack.start >= stack.size - stack.committed) return false;
    if ((uintptr_t)address >= luca_stack_floor && luca_grow(&stack, depth_of(address))) return true;
    report_overflow();
}

static void enter_program(void) {
    program_body();
    luca_exit(0);
}

void luca_run(void (*program)(void), size_t unchecked_frames, size_t largest_frame) {
    size_t frames = luca_config.stack_limit / 16;
    luca_deepest = frames < INT32_MAX ? (int64_t)frames : INT32_MAX - 1;
    luca_trim_stack = trim_stack;
    program_body = program;

    size_t least = unchecked_frames + ROOM_FOR_THE_RUNTIME;
    luca_os_try_system_stack(enter_program, least + luca_config.stack_limit, report_overflow);
    /* A frame need not be touched before the next is made. Addresses cost nothing, so the gap is generous. */
    size_t gap = (least + 2 * largest_frame + WHAT_A_C_COMPILER_MAY_ADD) / LUCA_PAGE * LUCA_PAGE;
    bool is_reserved = luca_reserve(&stack, gap + least + luca_config.stack_limit, gap + least);
    size_t at_first = luca_safe_share() > ROOM_FOR_THE_RUNTIME ? luca_safe_share() : ROOM_FOR_THE_RUNTIME;
    if (is_reserved && luca_grow(&stack, at_first < stack.size - gap ? at_first : stack.size - gap)) {
        luca_stack_floor = (uintptr_t)stack.start + gap;
        luca_os_run_on_stack(enter_program, stack.start, stack.size, on_stack_touch);
    }
    luca_fault((luca_site){0}, "Out of memory.");
}
