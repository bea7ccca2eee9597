/* From the bins of a spectrum to rows of bands, and back.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/shuffles.h"
#include "split/neural/rows.h"

/* A row in the order of frequency, in which neighbouring bins find their values
 * side by side. A vector can be read from any band on. */
typedef struct {
  float band[UPMIX_BANDS + LANES];
} Curve;

_Static_assert(UPMIX_GROUP == 4, "two rounds of shuffles reorder a row");

INLINE void
curve_from_row (Curve *curve, const UpmixRow *row)
{
  for (int g = 0; g < UPMIX_GROUPS; g += LANES) {
    float *to = curve->band + UPMIX_GROUP * g;
    Vec x[UPMIX_GROUP];
    VecTwo even, odd;

    FOR_UNROLLED (int i = 0; i < UPMIX_GROUP; i++)
      x[i] = row_load (row, i * UPMIX_GROUPS + g);
    even = vec_zip (x[0], x[2]);
    odd = vec_zip (x[1], x[3]);
    vec_store_zipped (to, even.first, odd.first);
    vec_store_zipped (to + 2 * LANES, even.second, odd.second);
  }
  vec_store (curve->band + UPMIX_BANDS, vec_splat (0));
}

INLINE void
row_from_curve (UpmixRow *row, const Curve *curve)
{
  for (int g = 0; g < UPMIX_GROUPS; g += LANES) {
    const float *from = curve->band + UPMIX_GROUP * g;
    VecTwo low = vec_load_unzipped (from);
    VecTwo high = vec_load_unzipped (from + 2 * LANES);
    VecTwo even = vec_unzip (low.first, high.first);
    VecTwo odd = vec_unzip (low.second, high.second);

    row_store (row, g, even.first);
    row_store (row, UPMIX_GROUPS + g, odd.first);
    row_store (row, 2 * UPMIX_GROUPS + g, even.second);
    row_store (row, 3 * UPMIX_GROUPS + g, odd.second);
  }
}

/* Each curve's values for a vector of bins that lie in these bands. */
INLINE void
curves_at_bins (
    Vec *values, const Curve *curves, int count, const int32_t *band_of_bin)
{
  vec_look_up (values, curves->band, UPMIX_BANDS + LANES, count, band_of_bin);
}

/* Whether each of the bands from b on has just one bin. */
INLINE bool
are_single_bins (const UpmixBands *bands, int b)
{
  int others = 0;

  for (int i = 0; i < LANES; i++)
    others |= bands->count[b + i] ^ 1;
  return others == 0;
}

#define MOST_QUANTITIES 14

/* The sums of each quantity over the bins of the bands from b on. */
INLINE void
sum_bins (const UpmixBands *bands, int b, const float *quantities, size_t bins,
    int count, Vec *sums)
{
  Vec by_band[MOST_QUANTITIES][LANES];

  for (int i = 0; i < LANES; i++) {
    const float *from = quantities + bands->first[b + i];
    int rest = bands->count[b + i] % LANES, whole = bands->count[b + i] - rest;
    Vec sum[MOST_QUANTITIES];

    FOR_UNROLLED (int q = 0; q < count; q++)
      sum[q] = vec_load_first (from + q * bins + whole, rest);
    for (int k = 0; k < whole; k += LANES)
      FOR_UNROLLED (int q = 0; q < count; q++)
        sum[q] += vec_load (from + q * bins + k);
    FOR_UNROLLED (int q = 0; q < count; q++)
      by_band[q][i] = sum[q];
  }
  for (int q = 0; q < count; q++)
    sums[q] = vec_sum_each (by_band[q]);
}

/* Adds up `count` quantities in each band. Their rows of `bins`, which is an
 * STFT's padded length, follow each other. */
INLINE void
sum_by_band (const UpmixBands *bands, const float *quantities, size_t bins,
    int count, UpmixRow *rows)
{
  Curve curves[MOST_QUANTITIES];

  for (int b = 0; b < UPMIX_BANDS; b += LANES) {
    Vec sums[MOST_QUANTITIES], weight = vec_load (bands->weight + b);

    if (are_single_bins (bands, b))
      vec_look_up (sums, quantities, bins, count, bands->first + b);
    else
      sum_bins (bands, b, quantities, bins, count, sums);
    FOR_UNROLLED (int q = 0; q < count; q++)
      vec_store (curves[q].band + b, sums[q] * weight);
  }
  for (int q = 0; q < count; q++)
    row_from_curve (&rows[q], &curves[q]);
}
