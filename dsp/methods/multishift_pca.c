/* He's multi-shift PCA: the shifted results for several delays, weighted by
 * their correlation. Each bin has weights of its own, so it follows the
 * source that dominates it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "methods/shift.h"

INLINE Estimate
rule (const Bin *bin)
{
  const Shift *shift = bin->context;
  Vec best = complex_power (geometry_of (bin->covariance).unit.cross) + 1e-12f;
  Vec total = vec_splat (0);
  Stereo sum = { 0 };

  for (int i = 0; i < shift->count; i++) {
    Geometry g = shifted_geometry (
        bin->covariance, delay_phase (bin->index, shift->lag[i]));
    /* The correlation against the best possible, to the 16th power. */
    Vec weight = complex_power (g.unit.cross) / best;

    for (int squarings = 0; squarings < 3; squarings++)
      weight *= weight;
    weight += 1e-6f;
    sum = stereo_add (sum, stereo_scale (principal_part (g, bin->x), weight));
    total += weight;
  }
  return estimate_from_primary (bin->x, stereo_scale (sum, 1 / total));
}

static void
run (void *state, UpmixSplit *split)
{
  Shift *shift = state;

  KERNEL (shift_observe) (shift, split, MAX_LAGS);
  family_apply (shift->means, split, rule, shift);
}

const UpmixSplitter KERNEL (multishift_pca) = { KERNEL (shift_create), run };
