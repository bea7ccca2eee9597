/* The choice of instruction set, and the handling of denormal numbers.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "simd/cpu.h"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

bool
upmix_cpu_is_usable (UpmixCpu cpu)
{
#ifdef HAVE_WIDE_VECTORS
  if (cpu == UPMIX_CPU_AVX2)
    return __builtin_cpu_supports ("avx2") && __builtin_cpu_supports ("fma");
  if (cpu == UPMIX_CPU_AVX512)
    return __builtin_cpu_supports ("avx512f")
        && __builtin_cpu_supports ("avx512dq")
        && __builtin_cpu_supports ("avx512bw")
        && __builtin_cpu_supports ("avx512vl");
#endif
  return cpu == UPMIX_CPU_PLAIN || cpu == UPMIX_CPU_BASELINE;
}

UpmixCpu
upmix_cpu_choose (UpmixCpu cpu)
{
  if (cpu == UPMIX_CPU_AUTO) {
    cpu = UPMIX_CPU_AVX512;
    while (!upmix_cpu_is_usable (cpu))
      cpu--;
  }
  return cpu;
}

uint64_t
upmix_cpu_enter (void)
{
  uint64_t saved = 0;

#if defined(__SSE__)
  saved = _mm_getcsr ();
  _mm_setcsr (saved | 0x8040); /* flush to zero, denormals are zero */
#elif defined(__aarch64__)
  __asm__ volatile("mrs %0, fpcr" : "=r"(saved));
  __asm__ volatile("msr fpcr, %0" : : "r"(saved | 1 << 24));
#endif
  return saved;
}

void
upmix_cpu_leave (uint64_t saved)
{
#if defined(__SSE__)
  _mm_setcsr (saved);
#elif defined(__aarch64__)
  __asm__ volatile("msr fpcr, %0" : : "r"(saved));
#endif
}
