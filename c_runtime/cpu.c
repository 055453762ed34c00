/* Asks the CPU what it can do. */
#include "cpu.h"

bool luca_has_avx2;

#ifdef __x86_64__
typedef struct {
    uint32_t eax, ebx, ecx, edx;
} cpu_answer;

static cpu_answer ask_cpu(uint32_t leaf) {
    cpu_answer answer;
    __asm__("cpuid" : "=a"(answer.eax), "=b"(answer.ebx), "=c"(answer.ecx), "=d"(answer.edx) : "a"(leaf), "c"(0));
    return answer;
}

/* The CPU must have the instructions, and the system must save the wide registers when it switches tasks. */
static bool can_use_avx2(void) {
    enum { BASIC_FEATURES = 1, LATER_FEATURES = 7 };
    enum { OSXSAVE_AND_AVX = 3 << 27, AVX2 = 1 << 5, XMM_AND_YMM = 3 << 1 };
    if (ask_cpu(0).eax < LATER_FEATURES) return false;
    if ((ask_cpu(BASIC_FEATURES).ecx & OSXSAVE_AND_AVX) != OSXSAVE_AND_AVX) return false;
    uint32_t saved_registers;
    __asm__ volatile("xgetbv" : "=a"(saved_registers) : "c"(0) : "edx");
    return (saved_registers & XMM_AND_YMM) == XMM_AND_YMM && (ask_cpu(LATER_FEATURES).ebx & AVX2);
}
#endif

void luca_look_at_cpu(void) {
#ifdef __x86_64__
    luca_has_avx2 = can_use_avx2();
#endif
}
