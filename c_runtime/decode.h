/* Turns input that starts with a byte-order mark into plain UTF-8. Any other input stays as it is. */
#pragma once
#include "base.h"

/* Takes the next piece of input, which is empty at the end, and gives how many bytes it has put in `decoded`.
 * That needs room for LUCA_DECODED_SIZE(length). */
size_t luca_decode(const char *bytes, size_t length, char *decoded);
#define LUCA_DECODED_SIZE(length) (2 * (length) + 8)
