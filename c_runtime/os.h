/* Everything that the runtime asks of the operating system. */
#pragma once
#include "base.h"

size_t luca_os_memory(void);
/* Zeroed memory that costs nothing until it is touched, or NULL. When address space is short, *size
 * shrinks to at most `percent` of the process's limit, but not below `least`. */
char *luca_os_reserve(size_t *size, size_t least, unsigned percent);
void luca_os_prefer_large_pages(char *start, size_t size);
bool luca_os_run_on_stack(void (*body)(void), char *stack, size_t size);
void luca_os_end_on_closed_pipe(void);
bool luca_os_output_is_terminal(void);
/* These two return NULL, or the reason they failed. */
const char *luca_os_read(char *buffer, size_t capacity, size_t *length);
const char *luca_os_write(const char *bytes, size_t length);
