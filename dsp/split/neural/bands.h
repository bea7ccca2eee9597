/* Triangular bands over the bins of a spectrum.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stft.h"
#include "simd/functions.h"
#include "split/neural/model.h"

#define KNEE_HERTZ 350

/* A value for each band. */
typedef struct {
  _Alignas(64) float band[BANDS];
} Row;

typedef struct {
  int first, end;
} Range;

typedef struct {
  float hertz[BANDS]; /* of each peak */
  float bins[BANDS]; /* the sum of each band's weights */
  Range vectors[BANDS]; /* of bins, that a band reaches into */
  const Vec *weights[BANDS]; /* for those vectors */
  Range *bands; /* that reach into each vector */
} Bands;

#define bands_init KERNEL (bands_init)

/* Failure shows in the arena. */
void bands_init (
    Bands *bands, const UpmixStft *stft, int rate, UpmixArena *arena);

INLINE Vec
bands_weight (const Bands *bands, int band, int vector)
{
  return bands->weights[band][vector - bands->vectors[band].first];
}

/* Adds up `count` quantities, a multiple of UPMIX_MAX_LANES, that lie side by
 * side for each vector of bins. It finishes a square of LANES bands by LANES
 * quantities at a time, and transposes that into the rows. */
INLINE void
bands_sum (const Bands *bands, const Vec *quantities, int count, Row *sums)
{
  for (int first = 0; first < BANDS; first += LANES) {
    for (int q = 0; q < count; q += LANES) {
      Vec square[LANES];

      for (int b = first; b < first + LANES; b++) {
        Vec sum[LANES];

        FOR_UNROLLED (int i = 0; i < LANES; i++)
          sum[i] = vec_splat (0);
        for (int v = bands->vectors[b].first; v < bands->vectors[b].end; v++) {
          Vec weight = bands_weight (bands, b, v);

          FOR_UNROLLED (int i = 0; i < LANES; i++)
            sum[i] += weight * quantities[v * count + q + i];
        }
        vec_sum_each (sum);
        square[b - first] = sum[0];
      }
      vec_transpose (square);
      FOR_UNROLLED (int i = 0; i < LANES; i++)
        vec_store (sums[q + i].band + first, square[i]);
    }
  }
}
