/* Passes over blocks of planar samples.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kernels/build.h"

void
KERNEL (mix) (float *out, const UpmixTerm *terms, int count, size_t frames)
{
  if (count == 0)
    memset (out, 0, frames * sizeof *out);
  for (int t = 0; t < count; t++) {
    const float *signal = terms[t].signal;
    float from = terms[t].from, slope = (terms[t].to - from) / (float) frames;
    Vec position = vec_count (1);

    for (size_t i = 0; i < frames; i += LANES, position += LANES) {
      Vec x = vec_load (signal + i) * (from + slope * position);

      vec_store (out + i, t ? vec_load (out + i) + x : x);
    }
  }
}
