/* Everything that the runtime asks of the operating system. */
#pragma once
#include "base.h"

/* The machine's memory, and how much more of it this process may take just now. */
size_t luca_os_memory(void);
size_t luca_os_allowance(void);

/* Addresses with no memory behind them, aligned to LUCA_LARGE_PAGE, or NULL. */
enum { LUCA_PAGE = 64 << 10, LUCA_LARGE_PAGE = 2 << 20 }; /* multiples of every system's page */
char *luca_os_reserve(size_t size);
/* Puts zeroed memory behind some of them, or takes it away. */
bool luca_os_commit(char *start, size_t size, bool prefer_large_pages);
void luca_os_decommit(char *start, size_t size);
/* Lets the system have the whole pages in a range until they are next used. What they held is lost. */
void luca_os_discard(char *start, size_t size);

/* If the system can make a stack of this size by itself, runs `body` there and does not return. */
void luca_os_try_system_stack(void (*body)(void), size_t size, void (*on_overflow)(void));
/* `on_touch` hears of each access to an address with no memory behind it, and tells whether to try it again. */
__attribute__((noreturn)) void luca_os_run_on_stack(void (*body)(void), char *stack, size_t size,
                                                    bool (*on_touch)(const char *address));

/* `on_stop` is called when the process is asked to end, and may be called again each second. It, or what it
 * interrupts, then calls luca_os_stop. */
void luca_os_start(void (*on_stop)(void));
void luca_os_stop(void);
/* Gets ready for a breakpoint instruction. If it says yes, that stops a debugger or else ends the program with 1. */
bool luca_os_can_break(void);

bool luca_os_output_is_terminal(void);
/* These two return NULL, or the reason they failed. */
const char *luca_os_read(char *buffer, size_t capacity, size_t *length);
const char *luca_os_write(int stream, const char *bytes, size_t length);
enum { LUCA_OUTPUT = 1, LUCA_ERRORS = 2 };
