/* The two ways that a run ends. Both write out what the program has printed. */
#pragma once
#include "base.h"

__attribute__((noreturn)) void luca_exit(int64_t status);
/* The format may hold %s and %lld. */
LUCA_FAULT __attribute__((format(printf, 2, 3))) void luca_fault(luca_site site, const char *format, ...);
/* What the next fault is to add about the input, if anything. */
extern const char *luca_faulty_input;
/* If set, it gives a fault the calls that are under way, innermost first, and then false. */
extern bool (*luca_next_caller)(luca_site *call);
/* Writes out what the program has printed, or faults. */
void luca_flush(void);
/* If set, it is called once a fault in the program has been reported. */
extern void (*luca_after_fault_at_site)(void);
