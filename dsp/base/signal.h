/* Kernels on blocks of planar samples: weighted sums, energy and peak.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/units.h"
#include "simd/cpu.h"

/* Enough for every input channel and every signal made from them. */
#define UPMIX_MAX_TERMS (UPMIX_MAX_CHANNELS + UPMIX_MAX_SIGNALS)

/* A signal and its gain, which ramps linearly over the block. */
typedef struct {
  const float *signal;
  float from, to;
} UpmixTerm;

typedef void UpmixMixKernel (
    float *out, const UpmixTerm *terms, int count, size_t frames);
typedef float UpmixMeasureKernel (const float *signal, size_t frames);

DECLARE_KERNEL (UpmixMixKernel, mix);
DECLARE_KERNEL (UpmixMeasureKernel, energy);
DECLARE_KERNEL (UpmixMeasureKernel, peak);

/* The sum of the terms, over whole vectors. `out` may be one of the signals. */
static inline void
upmix_mix (
    UpmixCpu cpu, float *out, const UpmixTerm *terms, int count, size_t frames)
{
  CALL_KERNEL (cpu, mix, out, terms, count, frames);
}

/* The sum of squares, over an even number of vectors such as a hop. */
static inline float
upmix_energy (UpmixCpu cpu, const float *signal, size_t frames)
{
  return CALL_KERNEL (cpu, energy, signal, frames);
}

/* The largest magnitude, of any number of frames from UPMIX_MAX_LANES up. */
static inline float
upmix_peak (UpmixCpu cpu, const float *signal, size_t frames)
{
  return CALL_KERNEL (cpu, peak, signal, frames);
}
