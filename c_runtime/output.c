/* Writes text and integers into the buffer. */
#include "output.h"
#include "buffer.h"
#include "fault.h"

LUCA_NOINLINE void luca_write_bytes(const char *bytes, size_t length) {
    while (length > 0) {
        if (luca_output.length == sizeof luca_output.bytes) luca_flush();
        size_t room = sizeof luca_output.bytes - luca_output.length;
        size_t count = length < room ? length : room;
        memcpy(luca_output.bytes + luca_output.length, bytes, count);
        luca_extend_output(count);
        if (luca_output.by_line && memchr(bytes, '\n', count)) luca_flush();
        bytes += count;
        length -= count;
    }
}

LUCA_NOINLINE void luca_write_char(luca_char value) {
    if (LUCA_RARELY(luca_output.length == sizeof luca_output.bytes)) luca_flush();
    luca_output.bytes[luca_output.length] = (char)value;
    luca_extend_output(1);
    if (LUCA_RARELY(luca_output.by_line) && value == '\n') luca_flush();
}

void luca_write_line(void) { luca_write_char('\n'); }

void luca_write_string(luca_string text) {
    if (!text) return;
    for (const char *escape; (escape = strchr(text, LUCA_ESCAPE)); text = escape + 2) {
        luca_write_bytes(text, (size_t)(escape - text));
        luca_write_bytes(escape[1] == LUCA_ESCAPE ? escape : "", 1);
    }
    luca_write_bytes(text, strlen(text));
}

LUCA_NOINLINE void luca_write_int(int64_t value) {
    enum { LONGEST = 20 };
    if (LUCA_RARELY(sizeof luca_output.bytes - luca_output.length < LONGEST)) luca_flush();
    char *start = luca_output.bytes + luca_output.length;
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    if (value < 0) *start++ = '-';

    char *end = start + 1;
    for (uint64_t power = 10; power <= rest; power *= 10) end++;
    size_t count = (size_t)(end - luca_output.bytes) - luca_output.length;
    for (; rest >= 100; rest /= 100) {
        unsigned pair = (unsigned)(rest % 100);
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    *--end = (char)('0' + rest % 10);
    if (rest >= 10) *--end = (char)('0' + rest / 10);
    luca_extend_output(count);
}
