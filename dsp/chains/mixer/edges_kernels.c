/* The primary sound at the edges of the stereo stage.
 *
 * A bin's balance is (l - r) / (l + r), for the primary powers of left and
 * right. The further out it lies, the more of its louder side counts as edge.
 * What the centre takes is left out, so that a source moves in one piece.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/edges.h"
#include "chains/mixer/parts.h"
#include "simd/functions.h"
#include "split/statistics.h"

/* The balance where the edge begins: 6 dB between the channels. */
#define INNER_BALANCE 0.6f

INLINE void
store_edge (const UpmixSpectrum out[2], size_t k, Stereo x,
    UpmixSpectrum center, Weights gains)
{
  Complex c = complex_load (center, k);

  complex_store (
      out[0], k, complex_scale (complex_sub (x.left, c), gains.left));
  complex_store (
      out[1], k, complex_scale (complex_sub (x.right, c), gains.right));
}

void
KERNEL (find_edges) (UpmixEdges *self, const UpmixSpectrum input[2],
    const UpmixSpectrum *parts, bool with_voice)
{
  float *means = self->means, step = self->step;

  for (size_t k = 0; k < self->bins; k += LANES, means += 2 * LANES) {
    Stereo x = stereo_sub (
        stereo_load (input, k), stereo_load (parts + UPMIX_PART_AMBIENCE, k));
    Vec left, right, balance;
    Weights gains;

    if (parts[UPMIX_PART_HEIGHT].re)
      x = stereo_sub (x, stereo_load (parts + UPMIX_PART_HEIGHT, k));
    left = (1 - step) * vec_load (means) + step * complex_power (x.left);
    right =
        (1 - step) * vec_load (means + LANES) + step * complex_power (x.right);
    balance = (left - right) / (left + right + TINY_POWER);
    vec_store (means, left);
    vec_store (means + LANES, right);

    gains = (Weights){ vec_smoothstep (balance, INNER_BALANCE, 1),
      vec_smoothstep (-balance, INNER_BALANCE, 1) };
    store_edge (self->edge, k, x, parts[UPMIX_PART_CENTER], gains);
    if (with_voice)
      store_edge (self->voice, k, stereo_load (parts + UPMIX_PART_VOICE, k),
          parts[UPMIX_PART_VOICE_CENTER], gains);
  }
}
