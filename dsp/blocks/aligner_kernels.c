/* The filter that shifts a signal by a fraction of a frame.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/aligner.h"
#include "simd/vector.h"

/* A hop is an even number of vectors, and `count` is even. That gives four sums
 * which do not wait for each other. */
void
KERNEL (fir) (float *out, const float *signal, const float *taps, int count,
    size_t frames)
{
  for (size_t i = 0; i < frames; i += 2 * (size_t) LANES) {
    const float *first = signal + i, *second = first + LANES;
    Vec sums[4] = { 0 };

    for (int k = 0; k < count; k += 2) {
      sums[0] += taps[k] * vec_load (first + k);
      sums[1] += taps[k + 1] * vec_load (first + k + 1);
      sums[2] += taps[k] * vec_load (second + k);
      sums[3] += taps[k + 1] * vec_load (second + k + 1);
    }
    vec_store (out + i, sums[0] + sums[1]);
    vec_store (out + i + LANES, sums[2] + sums[3]);
  }
}
