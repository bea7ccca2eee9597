/* Triangular bands over the bins of a spectrum.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/functions.h"
#include "split/neural/weights.h"
#include "base/stft.h"

#define KNEE_HERTZ 350
#define USUAL_HOP_TIME (1024 / 48000.0)

/* A value for each band. The zeros that follow are the neighbours of the last
 * band here, and of the first band in the next row. */
typedef struct {
  _Alignas(64) float band[BANDS + UPMIX_MAX_LANES];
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

/* Failure shows in the arena. */
void KERNEL (bands_init) (
    Bands *bands, const UpmixStft *stft, int rate, UpmixArena *arena);

INLINE Vec
bands_weight (const Bands *bands, int band, int vector)
{
  return bands->weights[band][vector - bands->vectors[band].first];
}

/* Adds up `count` quantities, a multiple of UPMIX_MAX_LANES, that lie side by
 * side for each vector of bins. */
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
