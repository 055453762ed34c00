/* The one heap. */
#include "blocks.h"

luca_heap_state luca_heap;
