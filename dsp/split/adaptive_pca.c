/* Ibrahim and Allam's adaptive weighting: where no source clearly dominates,
 * all is ambience.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

/* Near the paper's five frames of context. */
#define TIME_CONSTANT 0.08

#include "split/rule.h"

INLINE Estimate
estimate (const Bin *bin)
{
  Geometry g = geometry_of (bin->covariance);
  Vec gain = wiener_gain (g);

  gain =
      vec_select (gain > (float) bin->settings->threshold, gain, vec_splat (0));
  return estimate_from_primary (
      bin->x, stereo_scale (principal_part (g, bin->x), gain));
}

RULE_METHOD (adaptive_pca, estimate);
