/* Sets up the program's stack. */
#include "stack.h"
#include "os.h"

uintptr_t luca_stack_limit;

static void (*program_body)(void);

static void enter_program(void) {
    program_body();
    luca_exit(0);
}

void luca_run(void (*program)(void), size_t unchecked_frames) {
    const size_t for_the_runtime = 256 << 10, least = 64 << 10;
    size_t reserve = unchecked_frames + for_the_runtime, size = luca_config.stack_limit + reserve;
    char *stack = luca_os_reserve(&size, reserve + least, 30);
    if (stack) {
        luca_stack_limit = (uintptr_t)stack + reserve;
        program_body = program;
        luca_os_run_on_stack(enter_program, stack, size);
    }
    luca_fault((luca_site){0}, "Out of memory.");
}
