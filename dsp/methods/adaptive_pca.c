/* Ibrahim and Allam's adaptive weighting: where no source clearly dominates,
 * all is ambience.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

/* Near the paper's five frames of context. */
#define TIME_CONSTANT 0.08

#include "methods/family.h"

INLINE Estimate
rule (const Bin *bin)
{
  Geometry g = geometry_of (bin->covariance);
  Vec gain = wiener_gain (g);

  gain =
      vec_select (gain > (float) bin->config->threshold, gain, vec_splat (0));
  return estimate_from_primary (
      bin->x, stereo_scale (principal_part (g, bin->x), gain));
}

FAMILY_SPLITTER (adaptive_pca, rule);
