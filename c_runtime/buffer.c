/* Hands the output to the operating system. */
#include "buffer.h"
#include "os.h"

luca_buffer luca_output;

const char *luca_try_flush(void) {
    size_t length = luca_output.length;
    luca_output.length = 0;
    return luca_os_write(luca_output.bytes, length);
}
