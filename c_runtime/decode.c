/* A piece may end anywhere, so what is not yet a whole mark or character is held until the next. */
#include "decode.h"

static struct {
    enum { UNDECIDED, AS_IT_IS, UTF_16_LITTLE, UTF_16_BIG } encoding;
    unsigned char held[4];
    size_t held_count;
} decoder;

static char *put_utf8(uint32_t code, char *out) {
    static const unsigned char leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(leads[more] | code >> 6 * more);
    while (more-- > 0) *out++ = (char)(0x80 | (code >> 6 * more & 0x3F));
    return out;
}

static uint32_t held_unit(size_t offset) {
    bool is_big = decoder.encoding == UTF_16_BIG;
    return (uint32_t)decoder.held[offset + !is_big] << 8 | decoder.held[offset + is_big];
}

static char *decode_utf16(char *out) {
    enum { HIGH = 0xD800, LOW = 0xDC00, REPLACEMENT = 0xFFFD };
    if (decoder.held_count == 4 && (held_unit(2) & 0xFC00) != LOW) {
        out = put_utf8(REPLACEMENT, out);
        memcpy(decoder.held, decoder.held + 2, 2);
        decoder.held_count = 2;
    }
    uint32_t code = held_unit(0);
    if (decoder.held_count == 4) {
        code = 0x10000 + ((code - HIGH) << 10) + (held_unit(2) - LOW);
    } else if (decoder.held_count != 2 || (code & 0xFC00) == HIGH) {
        return out;
    }
    decoder.held_count = 0;
    return put_utf8((code & ~0x3FFu) == LOW ? REPLACEMENT : code, out);
}

static char *take_as_it_is(char *out) {
    decoder.encoding = AS_IT_IS;
    memcpy(out, decoder.held, decoder.held_count);
    return out + decoder.held_count;
}

static char *look_for_mark(char *out) {
    static const char *const marks[] = {
        [AS_IT_IS] = "\xEF\xBB\xBF", [UTF_16_LITTLE] = "\xFF\xFE", [UTF_16_BIG] = "\xFE\xFF",
    };
    for (unsigned encoding = AS_IT_IS; encoding <= UTF_16_BIG; encoding++) {
        if (memcmp(decoder.held, marks[encoding], decoder.held_count) != 0) continue;
        if (decoder.held_count == strlen(marks[encoding])) {
            decoder.encoding = encoding;
            decoder.held_count = 0;
        }
        return out;
    }
    return take_as_it_is(out);
}

size_t luca_decode(const char *bytes, size_t length, char *decoded) {
    char *out = decoded;
    if (length == 0 && decoder.encoding == UNDECIDED) out = take_as_it_is(out);
    for (; length > 0 && decoder.encoding != AS_IT_IS; length--) {
        decoder.held[decoder.held_count++] = (unsigned char)*bytes++;
        out = decoder.encoding == UNDECIDED ? look_for_mark(out) : decode_utf16(out);
    }
    memcpy(out, bytes, length);
    return (size_t)(out - decoded) + length;
}
