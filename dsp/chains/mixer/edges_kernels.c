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

/* A part less its own centre. */
INLINE Stereo
without_center (Stereo x, UpmixSpectrum center, size_t k)
{
  Complex c = complex_load (center, k);

  return stereo_sub (x, (Stereo){ c, c });
}

void
KERNEL (find_edges) (UpmixEdges *self, const UpmixSpectrum input[2],
    const UpmixSpectrum *parts, float added_voice)
{
  float *means = self->means, step = self->step;

  for (size_t k = 0; k < self->bins; k += LANES, means += 2 * LANES) {
    Stereo x = stereo_sub (
        stereo_load (input, k), stereo_load (parts + UPMIX_PART_AMBIENCE, k));
    Vec left, right, balance;

    if (parts[UPMIX_PART_HEIGHT].re)
      x = stereo_sub (x, stereo_load (parts + UPMIX_PART_HEIGHT, k));
    left = (1 - step) * vec_load (means) + step * complex_power (x.left);
    right =
        (1 - step) * vec_load (means + LANES) + step * complex_power (x.right);
    balance = (left - right) / (left + right + TINY_POWER);
    vec_store (means, left);
    vec_store (means + LANES, right);

    x = without_center (x, parts[UPMIX_PART_CENTER], k);
    if (added_voice != 0)
      x = stereo_add (x,
          stereo_scale (
              without_center (stereo_load (parts + UPMIX_PART_VOICE, k),
                  parts[UPMIX_PART_VOICE_CENTER], k),
              vec_splat (added_voice)));
    x.left = complex_scale (x.left, vec_smoothstep (balance, INNER_BALANCE, 1));
    x.right =
        complex_scale (x.right, vec_smoothstep (-balance, INNER_BALANCE, 1));
    stereo_store (self->edge, k, x);
  }
}
