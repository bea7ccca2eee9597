/* The peaks that lie between the samples, found by interpolation.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/true_peak.h"
#include "simd/vector.h"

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
KERNEL (true_peaks) (float *peaks, const float *signal,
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
     * that distance no sine falls below cos (pi / 4) of its peak. So the other
     * points matter only if one of these is above 0.7 of the ceiling. */
    if (vec_largest (vec_max (
            vec_max (peak, vec_abs (middle)), vec_abs (vec_load (x + 1))))
        > 0.7f * ceiling)
      peak = vec_max (peak, peak_between (x, middle, filter));
    vec_store (peaks + i, peak);
  }
}
