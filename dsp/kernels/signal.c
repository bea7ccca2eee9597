/* Passes over blocks of planar samples.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kernels/build.h"

#include <stdbool.h>

INLINE void
mix_terms (
    float *out, const UpmixTerm *terms, int count, size_t frames, bool ramps)
{
  const float *signal[UPMIX_MAX_OUTPUTS];
  float from[UPMIX_MAX_OUTPUTS], slope[UPMIX_MAX_OUTPUTS];
  Vec position = vec_count (1);

  for (int t = 0; t < count; t++) {
    signal[t] = terms[t].signal;
    from[t] = terms[t].from;
    slope[t] = (terms[t].to - from[t]) / (float) frames;
  }
  for (size_t i = 0; i < frames; i += LANES, position += LANES) {
    Vec sum = -vec_splat (0); /* which leaves even the sign of a zero alone */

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
  else if (ramps || count > 3)
    mix_terms (out, terms, count, frames, true);
  else if (count == 1)
    mix_terms (out, terms, 1, frames, false);
  else if (count == 2)
    mix_terms (out, terms, 2, frames, false);
  else
    mix_terms (out, terms, 3, frames, false);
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
  /* From here the loads are aligned. The ends overlap those above. */
  size_t i = -((uintptr_t) signal / sizeof *signal) % LANES;

  for (; i + 2 * LANES <= frames; i += 2 * LANES) {
    low = vec_max (low, vec_abs (vec_load (signal + i)));
    high = vec_max (high, vec_abs (vec_load (signal + i + LANES)));
  }
  if (i + LANES <= frames)
    low = vec_max (low, vec_abs (vec_load (signal + i)));
  return vec_largest (vec_max (low, high));
}

/* The largest magnitude from value + low to value + high. */
INLINE Vec
largest_within (Vec value, Vec low, Vec high)
{
  return vec_max (value + high, -(value + low));
}

INLINE Vec
peak_between (const float *x, Vec middle, const UpmixInterpolator *filter)
{
  Vec even[UPMIX_TRUE_PEAK_OFFSETS] = { 0 };
  Vec odd[UPMIX_TRUE_PEAK_OFFSETS] = { 0 };
  Vec shorter[UPMIX_TRUE_PEAK_SHORTER] = { 0 };
  Vec low = { 0 }, high = { 0 }, peak;

  for (int k = 0; k < UPMIX_TRUE_PEAK_REACH; k++) {
    Vec after = vec_load (x + 1 + k), before = vec_load (x - k);

    for (int d = 0; d < UPMIX_TRUE_PEAK_OFFSETS; d++) {
      even[d] += filter->even[k][d] * (after + before);
      odd[d] += filter->odd[k][d] * (after - before);
    }
    for (int s = 0; s < UPMIX_TRUE_PEAK_SHORTER; s++)
      shorter[s] += filter->shorter[k][s] * (after + before);
  }
  for (int s = 0; s < UPMIX_TRUE_PEAK_SHORTER; s++) {
    low = vec_min (low, shorter[s]);
    high = vec_max (high, shorter[s]);
  }
  peak = largest_within (middle, low, high);
  for (int d = 0; d < UPMIX_TRUE_PEAK_OFFSETS; d++)
    peak = vec_max (peak,
        vec_abs (odd[d])
            + largest_within (
                even[d], filter->fade[d] * low, filter->fade[d] * high));
  return peak;
}

void
KERNEL (true_peaks) (float *out, const float *signal,
    const UpmixInterpolator *filter, float ceiling, size_t frames)
{
  for (size_t i = 0; i < frames; i += LANES) {
    const float *x = signal + i;
    Vec sums[4] = { 0 }, middle, peak = vec_abs (vec_load (x));

    for (int k = 0; k < UPMIX_TRUE_PEAK_REACH; k += 4)
      for (int j = 0; j < 4; j++)
        sums[j] += filter->middle[k + j]
            * (vec_load (x + 1 + k + j) + vec_load (x - k - j));
    middle = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    /* A peak lies within a quarter of a sample of a middle or an end, and over
     * that distance no frequency falls below cos (pi / 4). */
    if (vec_largest (vec_max (
            vec_max (peak, vec_abs (middle)), vec_abs (vec_load (x + 1))))
        > 0.7f * ceiling)
      peak = vec_max (peak, peak_between (x, middle, filter));
    vec_store (out + i, peak);
  }
}
