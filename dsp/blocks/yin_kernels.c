/* YIN's difference function.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/yin.h"

#include "simd/vector.h"

/* Vectors of lags that are summed side by side. */
#define TILE 4

void
KERNEL (yin_difference) (
    float difference[UPMIX_YIN_LONGEST], const float frame[UPMIX_YIN_FRAME])
{
  for (size_t lag = 0; lag < UPMIX_YIN_LONGEST; lag += TILE * LANES) {
    Vec sum[TILE] = { 0 };

    for (size_t i = 0; i < UPMIX_YIN_WINDOW; i++) {
      FOR_UNROLLED (size_t t = 0; t < TILE; t++) {
        Vec step = frame[i] - vec_load (frame + i + lag + t * LANES);

        sum[t] += step * step;
      }
    }
    FOR_UNROLLED (size_t t = 0; t < TILE; t++)
      vec_store (difference + lag + t * LANES, sum[t]);
  }
}
