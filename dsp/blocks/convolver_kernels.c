/* The products of a partitioned convolution.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/convolver.h"

#include "simd/vector.h"

/* Each of the four real products in a complex one has a sum of its own, so that
 * no multiplication waits for another. */
void
KERNEL (convolve) (float *sums, const float *inputs, const float *responses,
    size_t count, float gain, size_t bins, size_t used)
{
  for (size_t k = 0; k < used; k += LANES) {
    const float *x = inputs + k, *h = responses + k;
    Vec by_re[4] = { 0 }, by_im[4] = { 0 };

    for (size_t p = 0; p < count; p++, x += 2 * bins, h += 4 * bins) {
      Vec re = vec_load (x), im = vec_load (x + bins);

      FOR_UNROLLED (int row = 0; row < 4; row++) {
        Vec response = vec_load (h + row * bins);

        by_re[row] += re * response;
        by_im[row] += im * response;
      }
    }
    FOR_UNROLLED (int row = 0; row < 4; row += 2) {
      float *re = sums + row * bins + k, *im = re + bins;

      vec_store (re, vec_load (re) + gain * (by_re[row] - by_im[row + 1]));
      vec_store (im, vec_load (im) + gain * (by_re[row + 1] + by_im[row]));
    }
  }
}
