/* The cards on which the write barrier notes stores. */
#include "pool.h"

bool luca_cards[LUCA_CARDS];

void remember_all(const void *start, size_t size) {
    for (size_t offset = 0; offset < size; offset += LUCA_CARD_SIZE) remember((const char *)start + offset);
    remember((const char *)start + size - 1);
}
