/* The two ways that a run ends. Both write out what the program has printed. */
#pragma once
#include "base.h"

__attribute__((noreturn)) void luca_exit(int64_t status);
LUCA_FAULT __attribute__((format(printf, 2, 3))) void luca_fault(luca_site site, const char *format, ...);
/* Writes out what the program has printed, or faults. */
void luca_flush(void);
