/* What only a program that is built with -g needs. */
#pragma once
#include "fault.h"

void luca_start_debugging(void);

/* Each procedure notes the call that it is making, for a fault to list. */
typedef struct luca_call {
    luca_site site;
    const struct luca_call *outer;
} luca_call;
void luca_note_call(const luca_call *call);
const luca_call *luca_innermost_call(void);
#define NOTES_CALLS luca_call this_call = {.outer = luca_innermost_call()}
#define CALLING(at) (this_call.site = (at), luca_note_call(&this_call))
#define RETURNED() luca_note_call(this_call.outer)

/* A debugger stops at this instruction. Without one, the program ends. */
#ifdef __x86_64__
#define LUCA_BREAK() __extension__({ __asm__ volatile("int3"); luca_end_after_fault(); })
#else
#define LUCA_BREAK() __builtin_trap()
#endif
LUCA_FAULT void luca_end_after_fault(void);

/* A site is also a place to come back to. A fault does so once it has been reported, so that the debugger stops in the
 * program's own frame and at its own line. clang cannot come back into a function that has computed gotos. */
#ifndef __clang__
#define LUCA_COME_BACK_HERE() __builtin_setjmp(luca_last_site)
#define LUCA_COME_BACK() __builtin_longjmp(luca_last_site, 1)
#else
#define LUCA_COME_BACK_HERE() false
#define LUCA_COME_BACK() LUCA_BREAK()
#endif
extern void *luca_last_site[5];
/* The site goes through a variable, since gcc would give each one that is a value its own room in the frame. */
#define AT_WITH_BREAK(line) \
    (LUCA_COME_BACK_HERE() ? LUCA_BREAK() : (void)0, luca_note_site(procedure, line), luca_noted_site)
extern luca_site luca_noted_site;
void luca_note_site(const char *procedure, long line);
