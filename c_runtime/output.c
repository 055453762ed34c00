/* One buffer in front of standard output. */
#include "output.h"
#include "os.h"

static char output_buffer[1 << 16];
static size_t output_length;
static bool output_by_line;

void luca_open_output(void) { output_by_line = luca_os_output_is_terminal(); }

const char *luca_try_flush(void) {
    size_t length = output_length;
    output_length = 0;
    return luca_os_write(output_buffer, length);
}

void luca_flush(void) {
    const char *failure = luca_try_flush();
    if (failure) luca_fault((luca_site){0}, "Can't write the output: %s.", failure);
}

LUCA_NOINLINE void luca_write_bytes(const char *bytes, size_t length) {
    while (length > 0) {
        if (output_length == sizeof output_buffer) luca_flush();
        size_t room = sizeof output_buffer - output_length, count = length < room ? length : room;
        memcpy(output_buffer + output_length, bytes, count);
        output_length += count;
        if (output_by_line && memchr(bytes, '\n', count)) luca_flush();
        bytes += count;
        length -= count;
    }
}

LUCA_NOINLINE void luca_write_char(luca_char value) {
    if (LUCA_RARELY(output_length == sizeof output_buffer)) luca_flush();
    output_buffer[output_length++] = (char)value;
    if (LUCA_RARELY(output_by_line) && value == '\n') luca_flush();
}

void luca_write_line(void) { luca_write_char('\n'); }

void luca_write_string(luca_string text) {
    if (text) luca_write_bytes(text, strlen(text));
}

LUCA_NOINLINE void luca_write_int(int64_t value) {
    enum { LONGEST = 20 };
    if (LUCA_RARELY(sizeof output_buffer - output_length < LONGEST)) luca_flush();
    char *start = output_buffer + output_length;
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    if (value < 0) *start++ = '-';

    char *end = start + 1;
    for (uint64_t power = 10; power <= rest; power *= 10) end++;
    output_length = (size_t)(end - output_buffer);
    for (; rest >= 100; rest /= 100) {
        unsigned pair = (unsigned)(rest % 100);
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    *--end = (char)('0' + rest % 10);
    if (rest >= 10) *--end = (char)('0' + rest / 10);
}
