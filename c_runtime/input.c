/* One buffer behind standard input. It grows to hold the longest word or line, which is parsed in place. */
#include "input.h"
#include "decode.h"
#include "fault.h"
#include "os.h"

#include <stdlib.h>

enum { READ_SIZE = 1 << 15 };

static struct {
    char *bytes; /* a NUL follows the last one, for strtod */
    size_t next, end, capacity;
    bool finished;
    bool is_after_return; /* the last line ended in CR, so an LF now would belong to it */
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

static void add_input(const char *bytes, size_t length, luca_site site) {
    make_input_room(LUCA_DECODED_SIZE(length), site);
    input.end += luca_decode(bytes, length, input.bytes + input.end);
    input.bytes[input.end] = '\0';
}

void luca_preload_input(const char *bytes, size_t length) {
    if (length > 0) add_input(bytes, length, (luca_site){0});
}

/* Tells whether there was any more. */
static LUCA_NOINLINE bool fetch_input(luca_site site) {
    static char piece[READ_SIZE];
    size_t unread = input.end - input.next;
    while (!input.finished && input.end - input.next == unread) {
        luca_flush();
        size_t count = 0;
        const char *failure = luca_os_read(piece, sizeof piece, &count);
        if (failure) luca_fault(site, "Can't read the input: %s.", failure);
        add_input(piece, count, site);
        input.finished = count == 0;
    }
    return input.end - input.next > unread;
}

/* Shows the start of the word, with an escape for each control character. */
static LUCA_FAULT void reject_input(const char *wanted, const char *word, size_t length, luca_site site) {
    enum { MOST_SHOWN = 60 };
    static char shown[4 * MOST_SHOWN + sizeof "..."];
    char *next = shown;
    for (size_t index = 0; index < length && index < MOST_SHOWN; index++) {
        unsigned char byte = (unsigned char)word[index];
        if (byte >= ' ' && byte != 0x7F) {
            *next++ = (char)byte;
        } else {
            const char escape[] = {'\\', 'x', (char)('0' + byte / 16), "0123456789ABCDEF"[byte % 16]};
            next = (char *)memcpy(next, escape, sizeof escape) + sizeof escape;
        }
    }
    if (length > MOST_SHOWN) strcpy(next, "...");
    luca_faulty_input = shown;
    luca_fault(site, "Expected %s in the input.", wanted);
}

LUCA_INLINE bool has_input(size_t ahead, luca_site site) { return input.next + ahead < input.end || fetch_input(site); }

static void skip_space(luca_site site) {
    input.is_after_return = false;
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
    if (input.is_after_return && has_input(0, site) && input.bytes[input.next] == '\n') input.next++;
    if (!has_input(0, site)) luca_fault(site, "Unexpected end of input.");
    size_t count = 0;
    char last = 0;
    while (has_input(count, site) && (last = input.bytes[input.next + count]) != '\n' && last != '\r') count++;
    const char *line = input.bytes + input.next;
    input.next += count + (input.next + count < input.end);
    input.is_after_return = last == '\r';
    *length = count;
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
    const char *word = text;
    bool negative = text < end && *text == '-';
    if (text < end && (*text == '-' || *text == '+')) text++;

    uint64_t value = 0, largest = ((uint64_t)1 << (bits - 1)) - !negative;
    const char *digit = text;
    for (; digit < end && is_digit(*digit) && value <= INT64_MAX / 10; digit++) {
        value = value * 10 + (uint64_t)(*digit - '0');
    }
    if (digit == text || digit < end || value > largest) reject_input("an INTEGER", word, (size_t)(end - word), site);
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
    if (digits == 0 || next != word + length) reject_input("a REAL", word, length, site);

    if (bits == 32) return strtof(word, NULL);
    if (digits > 15 || next != exponent) return strtod(word, NULL);
    /* Both numbers are exact as doubles, so their quotient is correctly rounded. */
    double magnitude = (double)mantissa / (double)scale;
    return *word == '-' ? -magnitude : magnitude;
}
