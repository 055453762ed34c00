/* The failing side of the checks. */
#include "checks.h"

void luca_range_fault(int64_t index, int64_t low, int64_t high, luca_site site) {
    luca_fault(site, "Array index %lld out of range [%lld..%lld].", (long long)index, (long long)low, (long long)high);
}
