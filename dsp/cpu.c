/* What depends on the processor: the kernels to run, and denormals.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cpu.h"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

extern const UpmixKernels upmix_kernels_plain, upmix_kernels_baseline,
    upmix_kernels_avx2, upmix_kernels_avx512;

static const UpmixKernels *
find (UpmixCpu cpu)
{
  switch (cpu) {
    case UPMIX_CPU_PLAIN:
      return &upmix_kernels_plain;
    case UPMIX_CPU_BASELINE:
      return &upmix_kernels_baseline;
#ifdef HAVE_WIDE_VECTORS
    case UPMIX_CPU_AVX2:
      return __builtin_cpu_supports ("avx2") && __builtin_cpu_supports ("fma")
          ? &upmix_kernels_avx2
          : NULL;
    case UPMIX_CPU_AVX512:
      return __builtin_cpu_supports ("avx512f")
              && __builtin_cpu_supports ("avx512dq")
              && __builtin_cpu_supports ("avx512bw")
              && __builtin_cpu_supports ("avx512vl")
          ? &upmix_kernels_avx512
          : NULL;
#endif
    default:
      return NULL;
  }
}

const UpmixKernels *
upmix_cpu_kernels (UpmixCpu cpu)
{
  if (cpu == UPMIX_CPU_AUTO) {
    cpu = UPMIX_CPU_AVX512;
    while (!find (cpu))
      cpu--;
  }
  return find (cpu);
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
