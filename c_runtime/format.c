/* Numbers as printf would show them. Widths and decimals are at most 255. */
#include "format.h"
#include "output.h"

#include <stdio.h>

static const char *name_of_non_finite(double value) { return value > 0 ? "inf" : value < 0 ? "-inf" : "nan"; }

/* Gives the digits of "%f" several times faster: the value is mantissa / 2^shift, so its
 * millionths can be found and rounded exactly in 128 bits. */
LUCA_NOINLINE void luca_write_real(double value) {
    char text[320];
    if (!__builtin_isfinite(value)) {
        luca_write_string(name_of_non_finite(value));
        return;
    }
    if (__builtin_fabs(value) >= 1e13) {
        luca_write_bytes(text, (size_t)snprintf(text, sizeof text, "%f", value));
        return;
    }

    uint64_t bits, millionths = 0;
    memcpy(&bits, &value, sizeof bits);
    int shift = 1075 - (int)(bits >> 52 & 0x7FF);
    if (shift < 128) {
        uint64_t mantissa = (bits & 0xFFFFFFFFFFFFF) | (uint64_t)1 << 52;
        __uint128_t scaled = (__uint128_t)mantissa * 1000000, half = (__uint128_t)1 << (shift - 1);
        __uint128_t dropped = scaled & (2 * half - 1);
        millionths = (uint64_t)(scaled >> shift);
        millionths += dropped > half || (dropped == half && millionths % 2 == 1);
    }
    if (bits >> 63) luca_write_char('-');
    luca_write_int((int64_t)(millionths / 1000000));
    unsigned fraction = (unsigned)(millionths % 1000000);
    text[0] = '.';
    for (int place = 6; place > 0; place--, fraction /= 10) text[place] = (char)('0' + fraction % 10);
    luca_write_bytes(text, 7);
}

void luca_write_padded(int64_t value, int width) {
    int length = value < 0 ? 2 : 1;
    for (int64_t rest = value / 10; rest != 0; rest /= 10) length++;
    for (; length < width; length++) luca_write_char(' ');
    luca_write_int(value);
}

void luca_write_scientific(double value, int width, int decimals) {
    char text[320];
    int length = __builtin_isfinite(value) ? snprintf(text, sizeof text, "%*.*E", width, decimals, value)
                                           : snprintf(text, sizeof text, "%*s", width, name_of_non_finite(value));
    luca_write_bytes(text, (size_t)length);
}
