/* Rows of bands, as vectors.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/functions.h"
#include "split/neural/bands.h"

/* The slots from b on. */
INLINE Vec
row_load (const UpmixRow *row, int b)
{
  return vec_load (row->slot + b);
}

INLINE void
row_store (UpmixRow *row, int b, Vec x)
{
  vec_store (row->slot + b, x);
}

/* Moves a running mean on, and returns it. See covariance_smooth(). */
INLINE Vec
row_smooth (UpmixRow *mean, int b, Vec now, float step)
{
  Vec next = (1 - step) * row_load (mean, b) + step * now;

  row_store (mean, b, next);
  return next;
}

INLINE float
row_sum (const UpmixRow *row)
{
  Vec sum = { 0 };

  for (int b = 0; b < UPMIX_BANDS; b += LANES)
    sum += row_load (row, b);
  return vec_sum (sum);
}

/* The mean of each band and its two neighbours, which count half. */
INLINE void
row_blur (UpmixRow *out, const UpmixRow *in)
{
  for (int g = 0; g < UPMIX_GROUPS; g += LANES) {
    Vec x[UPMIX_GROUP + 2];

    FOR_UNROLLED (int i = 0; i < UPMIX_GROUP; i++)
      x[i + 1] = row_load (in, i * UPMIX_GROUPS + g);
    /* The outer neighbours are in other groups. At the ends there are none. */
    x[0] = row_load (in, UPMIX_BANDS - UPMIX_GROUPS + g - 1);
    x[UPMIX_GROUP + 1] = row_load (in, g + 1);
    if (g == 0)
      x[0][0] = x[1][0];
    if (g + LANES == UPMIX_GROUPS)
      x[UPMIX_GROUP + 1][LANES - 1] = x[UPMIX_GROUP][LANES - 1];
    FOR_UNROLLED (int i = 0; i < UPMIX_GROUP; i++)
      row_store (out, i * UPMIX_GROUPS + g,
          0.5f * x[i + 1] + 0.25f * (x[i] + x[i + 2]));
  }
}

/* The same for each band's group and its two neighbours. */
INLINE void
row_blur_groups (UpmixRow *out, const UpmixRow *in)
{
  float sums[UPMIX_GROUPS + 2];

  for (int g = 0; g < UPMIX_GROUPS; g += LANES) {
    Vec sum = { 0 };

    FOR_UNROLLED (int i = 0; i < UPMIX_GROUP; i++)
      sum += row_load (in, i * UPMIX_GROUPS + g);
    vec_store (sums + 1 + g, sum * (0.25f / UPMIX_GROUP));
  }
  sums[0] = sums[1];
  sums[UPMIX_GROUPS + 1] = sums[UPMIX_GROUPS];
  for (int g = 0; g < UPMIX_GROUPS; g += LANES) {
    Vec mean = vec_load (sums + g) + 2 * vec_load (sums + 1 + g)
        + vec_load (sums + 2 + g);

    FOR_UNROLLED (int i = 0; i < UPMIX_GROUP; i++)
      row_store (out, i * UPMIX_GROUPS + g, mean);
  }
}

/* About log10 (ratio + least) / 2, up to a ratio of 1e4. The bits of a float
 * are its logarithm, interpolated linearly within each octave. */
INLINE Vec
log_ratio_from (Vec ratio, float least)
{
  VecInt bits = (VecInt) vec_min (ratio + least, vec_splat (1e4f));

  return __builtin_convertvector(bits - (127 << 23), Vec) * (0.15f / (1 << 23));
}

INLINE Vec
log_ratio (Vec ratio)
{
  return log_ratio_from (ratio, 1e-4f);
}
