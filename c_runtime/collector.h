/* The garbage collector. */
#pragma once
#include "roots.h"

void luca_collect_garbage(bool major, const luca_roots *roots, luca_site site);
void luca_set_heap_limits(bool was_major, size_t root_count);
/* Keeps what a variable refers to. For luca_scan_other_roots to call. */
void luca_scan(const void *variable, const luca_part *layout);
