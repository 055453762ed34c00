/* The start of a run. */
#pragma once
#include "base.h"

void luca_start(const char *source_name);

/* Stops in a debugger, if there is one. */
void luca_break_into_debugger(void);
