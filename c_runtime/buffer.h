/* The one buffer in front of standard output. */
#pragma once
#include "base.h"

typedef struct {
    size_t length;
    bool by_line; /* a terminal gets each line as it ends */
    char bytes[1 << 16];
} luca_buffer;
extern luca_buffer luca_output;

/* Empties the buffer, and gives NULL or the reason that writing it failed. */
const char *luca_try_flush(void);
