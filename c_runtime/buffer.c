/* Hands the output to the operating system. */
#include "buffer.h"
#include "os.h"

luca_buffer luca_output;

static volatile bool is_flushing;
static volatile bool must_stop;

const char *luca_try_flush(void) {
    is_flushing = true;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    const char *failure = luca_os_write(LUCA_OUTPUT, luca_output.bytes, luca_output.length);
    luca_output.length = 0;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    is_flushing = false;
    if (must_stop) luca_os_stop();
    return failure;
}

void luca_flush_and_stop(void) {
    must_stop = true;
    /* Only the flush that has been interrupted knows how far it got. */
    if (!is_flushing) luca_try_flush();
}
