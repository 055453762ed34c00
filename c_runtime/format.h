/* WRITE of a REAL, and writes with a field width. */
#pragma once
#include "base.h"

void luca_write_real(double value);
void luca_write_padded(int64_t value, int width);
void luca_write_scientific(double value, int width, int decimals);
