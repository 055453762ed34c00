/* Hands the output to the operating system. */
#include "buffer.h"
#include "os.h"

luca_buffer luca_output;

volatile bool luca_is_flushing;
static volatile bool must_stop;

const char *luca_try_flush(void) {
    luca_is_flushing = true;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    const char *failure = luca_os_write(LUCA_OUTPUT, luca_output.bytes, luca_output.length);
    luca_output.length = 0;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    luca_is_flushing = false;
    if (must_stop) luca_os_stop();
    return failure;
}

void luca_flush_and_stop(void) {
    /* A second has passed since the first call. A reader that takes nothing must not keep the process alive. */
    if (must_stop) luca_os_stop();
    must_stop = true;
    /* Only the flush that has been interrupted knows how far it got. */
    if (!luca_is_flushing) luca_try_flush();
}
