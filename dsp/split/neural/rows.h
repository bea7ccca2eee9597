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
  /* A band's neighbours lie UPMIX_GROUPS slots before it and after it. */
  float padded[UPMIX_BANDS + 2 * UPMIX_GROUPS];
  float *own = padded + UPMIX_GROUPS, *after = own + UPMIX_GROUPS;
  size_t bytes = (UPMIX_GROUPS - 1) * sizeof (float);

  padded[0] = in->slot[0];
  memcpy (padded + 1, in->slot + UPMIX_BANDS - UPMIX_GROUPS, bytes);
  memcpy (own, in->slot, sizeof *in);
  memcpy (own + UPMIX_BANDS, in->slot + 1, bytes);
  after[UPMIX_BANDS - 1] = in->slot[UPMIX_BANDS - 1];
  for (int b = 0; b < UPMIX_BANDS; b += LANES)
    row_store (out, b,
        0.5f * vec_load (own + b)
            + 0.25f * (vec_load (padded + b) + vec_load (after + b)));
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
