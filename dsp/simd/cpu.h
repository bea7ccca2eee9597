/* The choice of instruction set, and of the kernel that was built for it.
 *
 * A kernel is a function, or a table of functions, that Meson compiles once for
 * each instruction set. It is declared in its user's header with
 * DECLARE_KERNEL(), defined under the name KERNEL() (see vector.h), and called
 * through CALL_KERNEL().
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "upmix.h"

#include <stdbool.h>

/* The widest vector, in floats. Hops and rows of bins are multiples of it, so
 * that no loop has a remainder. */
#define UPMIX_MAX_LANES 16

#define DECLARE_KERNEL(Type, name) \
  extern Type upmix_##name##_plain, upmix_##name##_baseline, \
      upmix_##name##_avx2, upmix_##name##_avx512

#ifdef HAVE_WIDE_VECTORS
#define FIND_WIDE_KERNEL(cpu, name) \
  ((cpu) == UPMIX_CPU_AVX2 ? &upmix_##name##_avx2 : &upmix_##name##_avx512)
#else
#define FIND_WIDE_KERNEL(cpu, name) &upmix_##name##_baseline
#endif

/* The address of a kernel, for a result of upmix_cpu_choose(). */
#define FIND_KERNEL(cpu, name) \
  ((cpu) > UPMIX_CPU_BASELINE        ? FIND_WIDE_KERNEL (cpu, name) \
          : (cpu) == UPMIX_CPU_PLAIN ? &upmix_##name##_plain \
                                     : &upmix_##name##_baseline)
#define CALL_KERNEL(cpu, name, ...) FIND_KERNEL (cpu, name) (__VA_ARGS__)

/* Complex numbers as the vectors load them: a row of real parts, and a row of
 * imaginary ones. */
typedef struct {
  float *re, *im;
} UpmixSpectrum;

/* Replaces UPMIX_CPU_AUTO with the widest instruction set that will run. */
UpmixCpu upmix_cpu_choose (UpmixCpu cpu);
/* Whether both this build and this processor have the instructions. */
bool upmix_cpu_is_usable (UpmixCpu cpu);

/* Denormal numbers are slow, and decaying filters are full of them. This turns
 * flush-to-zero on, and returns the mode that upmix_cpu_leave() restores. */
uint64_t upmix_cpu_enter (void);
void upmix_cpu_leave (uint64_t saved);
