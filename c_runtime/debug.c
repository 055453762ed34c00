/* Keeps the chain of calls, and hands a fault over to a debugger. */
#include "debug.h"
#include "os.h"

#include <stdlib.h>

void *luca_last_site[5];
luca_site luca_noted_site;
static const luca_call *innermost_call;

void luca_note_site(const char *procedure, long line) { luca_noted_site = (luca_site){procedure, line}; }

void luca_note_call(const luca_call *call) { innermost_call = call; }

const luca_call *luca_innermost_call(void) { return innermost_call; }

static bool next_noted_call(luca_site *call) {
    if (!innermost_call) return false;
    *call = innermost_call->site;
    innermost_call = innermost_call->outer;
    return true;
}

static void break_at_last_site(void) {
    if (luca_os_can_break()) LUCA_COME_BACK();
}

void luca_end_after_fault(void) { exit(1); }

void luca_start_debugging(void) {
    luca_next_caller = next_noted_call;
    luca_after_fault_at_site = break_at_last_site;
}
