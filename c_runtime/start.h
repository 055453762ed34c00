/* The start of a run. */
#pragma once
#include "base.h"

void luca_start(const char *source_name);
