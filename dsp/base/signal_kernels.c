/* Kernels on blocks of planar samples: weighted sums, energy and peak.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/signal.h"
#include "simd/vector.h"

INLINE void
mix_terms (
    float *out, const UpmixTerm *terms, int count, size_t frames, bool ramps)
{
  const float *signal[UPMIX_MAX_TERMS];
  float from[UPMIX_MAX_TERMS], slope[UPMIX_MAX_TERMS];
  Vec position = vec_count (1);

  for (int t = 0; t < count; t++) {
    signal[t] = terms[t].signal;
    from[t] = terms[t].from;
    slope[t] = (terms[t].to - from[t]) / (float) frames;
  }
#pragma GCC unroll 2
  for (size_t i = 0; i < frames; i += LANES, position += LANES) {
    /* Unlike +0, -0 changes nothing that is added to it. */
    Vec sum = -vec_splat (0);

    for (int t = 0; t < count; t++)
      sum += vec_load (signal[t] + i)
          * (ramps ? from[t] + slope[t] * position : vec_splat (from[t]));
    vec_store (out + i, sum);
  }
}

/* Steady mixes of a few signals get loops of their own. */
void
KERNEL (mix) (float *out, const UpmixTerm *terms, int count, size_t frames)
{
  bool ramps = false;

  for (int t = 0; t < count; t++)
    ramps |= terms[t].from != terms[t].to;
  if (count == 0)
    memset (out, 0, frames * sizeof *out);
  else if (ramps)
    mix_terms (out, terms, count, frames, true);
  else if (count == 1)
    mix_terms (out, terms, 1, frames, false);
  else if (count == 2)
    mix_terms (out, terms, 2, frames, false);
  else if (count == 3)
    mix_terms (out, terms, 3, frames, false);
  else if (count == 4)
    mix_terms (out, terms, 4, frames, false);
  else
    mix_terms (out, terms, count, frames, false);
}

float
KERNEL (energy) (const float *signal, size_t frames)
{
  Vec even = { 0 }, odd = { 0 };

  for (size_t i = 0; i < frames; i += 2 * LANES) {
    even += vec_load (signal + i) * vec_load (signal + i);
    odd += vec_load (signal + i + LANES) * vec_load (signal + i + LANES);
  }
  return vec_sum (even + odd);
}

float
KERNEL (peak) (const float *signal, size_t frames)
{
  Vec low = vec_abs (vec_load (signal));
  Vec high = vec_abs (vec_load (signal + frames - LANES));
  /* The loop starts at the first aligned vector. The two unaligned ones above
   * cover what it leaves out at either end. */
  size_t i = -((uintptr_t) signal / sizeof *signal) % LANES;

#pragma GCC unroll 2
  for (; i + 2 * LANES <= frames; i += 2 * LANES) {
    low = vec_max (low, vec_abs (vec_load (signal + i)));
    high = vec_max (high, vec_abs (vec_load (signal + i + LANES)));
  }
  if (i + LANES <= frames)
    low = vec_max (low, vec_abs (vec_load (signal + i)));
  return vec_largest (vec_max (low, high));
}
