/* Multi-shift PCA, from the report that least_squares.h cites: the shifted
 * results for several delays, weighted by their correlation. Each bin has
 * weights of its own, so it follows the source that dominates it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/shift.h"

INLINE Estimate
estimate (const Bin *bin)
{
  const Shift *shift = bin->context;
  Vec best = complex_power (geometry_of (bin->covariance).unit.cross) + 1e-12f;
  Vec total = vec_splat (0);
  Stereo sum = { 0 };

  for (int i = 0; i < shift->count; i++) {
    Geometry g = shifted_geometry (
        bin->covariance, delay_phase (bin->index, shift->lag[i]));
    /* The correlation at this lag over that at the best phase, to the 16th
     * power. */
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

  shift_observe (shift, split, MAX_LAGS);
  rule_apply (shift->means, split, estimate, shift);
}

const UpmixMethodClass KERNEL (multishift_pca) = { shift_create, run };
