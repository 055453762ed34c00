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

volatile bool luca_is_reading;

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
        luca_is_reading = true;
        const char *failure = luca_os_read(piece, sizeof piece, &count);
        luca_is_reading = false;
        if (failure) luca_fault(site, "Can't read the input: %s.", failure);
        add_input(piece, count, site);
        input.finished = count == 0;
    }
    return input.end - input.next > unread;
}

/* The number of bytes in the UTF-8 character that starts a text, or 0 if that is not UTF-8. */
static size_t decode_character(const char *text, size_t length, uint32_t *code) {
    unsigned char lead = (unsigned char)text[0];
    size_t size = lead < 0x80 ? 1 : lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF5 ? 4 : 0;
    if (size > length) return 0;
    *code = size == 1 ? lead : lead & 0x7Fu >> size;
    for (size_t index = 1; index < size; index++) {
        if ((text[index] & 0xC0) != 0x80) return 0;
        *code = *code << 6 | (text[index] & 0x3F);
    }
    return size;
}

/* The rest are controls, spaces, marks and symbols, which cannot be seen or which look like others. */
static bool is_plain_to_see(uint32_t code) {
    return (code >= ' ' && code < 0x7F) || (code >= 0xC0 && code < 0x300) || (code >= 0x370 && code < 0x600)
           || (code >= 0x3041 && code < 0x3100) || (code >= 0x3400 && code < 0xD7A4);
}

static char *add_escape(char *text, const char *opening, uint32_t code, int digits, const char *closing) {
    text += strlen(strcpy(text, opening));
    while (digits-- > 0) *text++ = "0123456789ABCDEF"[code >> 4 * digits & 0xF];
    return text + strlen(strcpy(text, closing));
}

/* Shows the start of the word, with an escape for whatever is not plain to see. */
static LUCA_FAULT void reject_input(const char *wanted, const char *word, size_t length, luca_site site) {
    enum { MOST_SHOWN = 60 };
    static char shown[MOST_SHOWN * sizeof "<U+10FFFF>"];
    char *next = shown;
    size_t done = 0;
    while (done < length && done < MOST_SHOWN) {
        uint32_t code;
        size_t size = decode_character(word + done, length - done, &code);
        if (size > 0 && is_plain_to_see(code)) next = (char *)memcpy(next, word + done, size) + size;
        else if (size > 1) next = add_escape(next, "<U+", code, code > 0xFFFFF ? 6 : code > 0xFFFF ? 5 : 4, ">");
        else next = add_escape(next, "\\x", (unsigned char)word[done], 2, "");
        done += size > 0 ? size : 1;
    }
    if (done < length) strcpy(next, "...");
    luca_faulty_input = shown;
    luca_fault(site, "Expected %s in the input.", wanted);
}

LUCA_INLINE bool has_input(size_t ahead, luca_site site) { return input.next + ahead < input.end || fetch_input(site); }

/* Around a number, a no-break space and a byte-order mark are white space too. Gives the size of one that is here. */
static size_t wide_space(const char *text, size_t length) {
    if (length >= 2 && memcmp(text, "\xC2\xA0", 2) == 0) return 2;
    return length >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

/* The same for a place in the input that has arrived. It waits only for the rest of a character that has begun. */
LUCA_INLINE size_t wide_space_at(size_t ahead, luca_site site) {
    char lead = input.bytes[input.next + ahead];
    if (!LUCA_RARELY(lead & 0x80) || (lead != '\xC2' && lead != '\xEF')) return 0;
    if (has_input(ahead + 1, site) && lead == '\xEF') has_input(ahead + 2, site);
    return wide_space(input.bytes + input.next + ahead, input.end - input.next - ahead);
}

static void skip_space(luca_site site) {
    input.is_after_return = false;
    for (; has_input(0, site); input.next++) {
        if (!is_space(input.bytes[input.next])) return;
    }
    luca_fault(site, "Unexpected end of input.");
}

/* The word of a number. Wide spaces just after it go with it, or a CHAR would be read from them. */
static const char *next_word(size_t *length, luca_site site) {
    size_t wide;
    skip_space(site);
    while ((wide = wide_space_at(0, site))) {
        input.next += wide;
        skip_space(site);
    }
    size_t count = 1;
    while (has_input(count, site) && !is_space(input.bytes[input.next + count]) && !wide_space_at(count, site)) count++;
    *length = count;
    while (has_input(count, site) && (wide = wide_space_at(count, site))) count += wide;
    input.next += count;
    return input.bytes + input.next - count;
}

bool luca_at_end(luca_site site) {
    for (size_t ahead = 0; has_input(ahead, site);) {
        size_t space = is_space(input.bytes[input.next + ahead]) ? 1 : wide_space_at(ahead, site);
        if (space == 0) return false;
        ahead += space;
    }
    return true;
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

static int64_t parse_word(const char *word, size_t length, int bits, luca_site site) {
    const char *text = word, *end = word + length;
    bool negative = text < end && *text == '-';
    if (text < end && (*text == '-' || *text == '+')) text++;

    uint64_t value = 0, largest = ((uint64_t)1 << (bits - 1)) - !negative;
    const char *digit = text;
    for (; digit < end && is_digit(*digit) && value <= INT64_MAX / 10; digit++) {
        value = value * 10 + (uint64_t)(*digit - '0');
    }
    if (digit == text || digit < end || value > largest) reject_input("an INTEGER", word, length, site);
    return (int64_t)(negative ? -value : value);
}

int64_t luca_parse_int(const char *text, size_t length, int bits, luca_site site) {
    size_t start = length, end = 0;
    for (size_t index = 0; index < length;) {
        size_t space = is_space(text[index]) ? 1 : wide_space(text + index, length - index);
        if (space == 0 && index < start) start = index;
        index += space > 0 ? space : 1;
        if (space == 0) end = index;
    }
    return parse_word(text + start, end > start ? end - start : 0, bits, site);
}

int64_t luca_read_int_of_bits(int bits, luca_site site) {
    size_t length;
    const char *word = next_word(&length, site);
    return parse_word(word, length, bits, site);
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
