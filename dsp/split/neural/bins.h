/* From the bins of a spectrum to rows of bands, and back.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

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

    FOR_UNROLLED (int i = 0; i < UPMIX_GROUP; i++)
      x[i] = row_load (row, i * UPMIX_GROUPS + g);
    vec_store_zipped (to, vec_shuffle (x[0], x[2], LANE_ZIP_LOW),
        vec_shuffle (x[1], x[3], LANE_ZIP_LOW));
    vec_store_zipped (to + 2 * LANES, vec_shuffle (x[0], x[2], LANE_ZIP_HIGH),
        vec_shuffle (x[1], x[3], LANE_ZIP_HIGH));
  }
  vec_store (curve->band + UPMIX_BANDS, vec_splat (0));
}

INLINE void
row_from_curve (UpmixRow *row, const Curve *curve)
{
  for (int g = 0; g < UPMIX_GROUPS; g += LANES) {
    Vec x[UPMIX_GROUP], even[2], odd[2];

    FOR_UNROLLED (int i = 0; i < UPMIX_GROUP; i++)
      x[i] = vec_load (curve->band + UPMIX_GROUP * g + i * LANES);
    FOR_UNROLLED (int i = 0; i < 2; i++) {
      even[i] = vec_even (x[2 * i], x[2 * i + 1]);
      odd[i] = vec_odd (x[2 * i], x[2 * i + 1]);
    }
    row_store (row, g, vec_even (even[0], even[1]));
    row_store (row, UPMIX_GROUPS + g, vec_even (odd[0], odd[1]));
    row_store (row, 2 * UPMIX_GROUPS + g, vec_odd (even[0], even[1]));
    row_store (row, 3 * UPMIX_GROUPS + g, vec_odd (odd[0], odd[1]));
  }
}

/* The values for the bins from k on. */
INLINE Vec
curve_at_bins (const Curve *curve, const UpmixBands *bands, size_t k)
{
  return vec_look_up (curve->band, bands->band_of_bin + k);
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

/* Leaves in sums[q][0] the sums of quantity q over the bins of the bands from b
 * on. */
INLINE void
sum_bins (const UpmixBands *bands, int b, const float *quantities, size_t bins,
    int count, Vec sums[][LANES])
{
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
      sums[q][i] = sum[q];
  }
  for (int q = 0; q < count; q++)
    vec_sum_each (sums[q]);
}

/* Adds up `count` quantities in each band. Their rows of `bins`, which is an
 * STFT's padded length, follow each other. */
INLINE void
sum_by_band (const UpmixBands *bands, const float *quantities, size_t bins,
    int count, UpmixRow *rows)
{
  Curve curves[MOST_QUANTITIES];

  for (int b = 0; b < UPMIX_BANDS; b += LANES) {
    Vec sums[MOST_QUANTITIES][LANES];

    if (are_single_bins (bands, b))
      for (int q = 0; q < count; q++)
        sums[q][0] = vec_look_up (quantities + q * bins, bands->first + b);
    else
      sum_bins (bands, b, quantities, bins, count, sums);
    for (int q = 0; q < count; q++)
      vec_store (curves[q].band + b, sums[q][0] * vec_load (bands->weight + b));
  }
  for (int q = 0; q < count; q++)
    row_from_curve (&rows[q], &curves[q]);
}
