/* Lets a procedure use the wide vectors of a newer CPU, in a program that still runs on an old one. */
#pragma once
#include "base.h"

extern bool luca_has_avx2;
void luca_look_at_cpu(void);

/* AVX2 brings no fused multiply-add, so results stay the same. gcc for Windows misaligns such vectors on the stack. */
#if defined(__x86_64__) && !defined(__AVX2__) && (defined(__clang__) || !defined(__MINGW32__))
#define FOR_AVX2 __attribute__((target("avx2"), flatten))
#define HAS_AVX2 luca_has_avx2
#else
#define FOR_AVX2 LUCA_UNUSED
#define HAS_AVX2 false
#endif
