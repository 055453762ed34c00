/* The one buffer in front of standard output. */
#pragma once
#include "base.h"

typedef struct {
    size_t length;
    bool by_line; /* a terminal gets each line as it ends */
    char bytes[1 << 16];
} luca_buffer;
extern luca_buffer luca_output;
extern volatile bool luca_is_flushing;

/* Counts some more bytes as written. A signal handler may flush at any moment, so they must be in place first. */
LUCA_INLINE void luca_extend_output(size_t count) {
    __atomic_signal_fence(__ATOMIC_RELEASE);
    luca_output.length += count;
}

/* Empties the buffer, and gives NULL or the reason that writing it failed. */
const char *luca_try_flush(void);
/* For a signal handler: empties the buffer, and lets the signal end the process. */
void luca_flush_and_stop(void);
