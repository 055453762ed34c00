/* One buffer behind standard input. It grows to hold the longest word or line, which is parsed in place. */
#include "input.h"
#include "fault.h"
#include "os.h"

#include <stdlib.h>

static struct {
    char *bytes; /* a NUL follows the last one, for strtod */
    size_t next, end, capacity;
    bool finished;
} input;

static bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static void make_input_room(size_t room, luca_site site) {
    if (input.next > 0) memmove(input.bytes, input.bytes + input.next, input.end - input.next);
    input.end -= input.next;
    input.next = 0;
    if (input.capacity > input.end + room) return;
    input.capacity = 2 * (input.end + room) + 1;
    input.bytes = realloc(input.bytes, input.capacity);
    if (!input.bytes) luca_fault(site, "Out of memory.");
}

void luca_preload_input(const char *bytes, size_t length) {
    make_input_room(length, (luca_site){0});
    memcpy(input.bytes + input.end, bytes, length);
    input.end += length;
    input.bytes[input.end] = '\0';
}

static LUCA_NOINLINE bool fetch_input(luca_site site) {
    if (input.finished) return false;
    luca_flush();
    make_input_room(1 << 15, site);
    size_t count = 0;
    const char *failure = luca_os_read(input.bytes + input.end, input.capacity - input.end - 1, &count);
    if (failure) luca_fault(site, "Can't read the input: %s.", failure);
    input.end += count;
    input.bytes[input.end] = '\0';
    input.finished = count == 0;
    return count > 0;
}

LUCA_INLINE bool has_input(size_t ahead, luca_site site) { return input.next + ahead < input.end || fetch_input(site); }

static void skip_space(luca_site site) {
    for (; has_input(0, site); input.next++) {
        if (!is_space(input.bytes[input.next])) return;
    }
    luca_fault(site, "Unexpected end of input.");
}

static const char *next_word(size_t *length, luca_site site) {
    skip_space(site);
    size_t count = 1;
    while (has_input(count, site) && !is_space(input.bytes[input.next + count])) count++;
    input.next += count;
    *length = count;
    return input.bytes + input.next - count;
}

const char *luca_next_line(size_t *length, luca_site site) {
    if (!has_input(0, site)) luca_fault(site, "Unexpected end of input.");
    size_t count = 0;
    while (has_input(count, site) && input.bytes[input.next + count] != '\n') count++;
    const char *line = input.bytes + input.next;
    input.next += count + (input.next + count < input.end);
    *length = count - (count > 0 && line[count - 1] == '\r');
    return line;
}

luca_char luca_read_char(luca_site site) {
    skip_space(site);
    return (luca_char)input.bytes[input.next++];
}

int64_t luca_parse_int(const char *text, size_t length, int bits, luca_site site) {
    const char *end = text + length;
    while (text < end && is_space(*text)) text++;
    while (text < end && is_space(end[-1])) end--;
    bool negative = text < end && *text == '-';
    if (text < end && (*text == '-' || *text == '+')) text++;

    uint64_t value = 0, largest = ((uint64_t)1 << (bits - 1)) - !negative;
    const char *digit = text;
    for (; digit < end && is_digit(*digit) && value <= INT64_MAX / 10; digit++) {
        value = value * 10 + (uint64_t)(*digit - '0');
    }
    if (digit == text || digit < end || value > largest) luca_fault(site, "Expected an INTEGER in the input.");
    return (int64_t)(negative ? -value : value);
}

int64_t luca_read_int_of_bits(int bits, luca_site site) {
    size_t length;
    const char *word = next_word(&length, site);
    return luca_parse_int(word, length, bits, site);
}

double luca_read_real_of_bits(int bits, luca_site site) {
    size_t length, digits = 0;
    const char *word = next_word(&length, site), *next = word + (*word == '-' || *word == '+');
    uint64_t mantissa = 0, scale = 1;
    for (; is_digit(*next); next++, digits++) mantissa = mantissa * 10 + (uint64_t)(*next - '0');
    if (*next == '.') {
        for (next++; is_digit(*next); next++, digits++, scale *= 10) mantissa = mantissa * 10 + (uint64_t)(*next - '0');
    }
    const char *exponent = next;
    if (*next == 'e' || *next == 'E') {
        const char *first = next + 1 + (next[1] == '-' || next[1] == '+');
        while (is_digit(*first)) next = ++first;
    }
    if (digits == 0 || next != word + length) luca_fault(site, "Expected a REAL in the input.");

    if (bits == 32) return strtof(word, NULL);
    if (digits > 15 || next != exponent) return strtod(word, NULL);
    /* Both numbers are exact as doubles, so their quotient is correctly rounded. */
    double magnitude = (double)mantissa / (double)scale;
    return *word == '-' ? -magnitude : magnitude;
}
