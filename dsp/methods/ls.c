/* He's least squares: the Wiener filter, with the least error in both parts.
 * It is the geometric method's matrix, on a single-pole mean.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "methods/family.h"

INLINE Estimate
rule (const Bin *bin)
{
  Geometry g = geometry_of (covariance_real (bin->covariance));

  return estimate_from_primary (
      bin->x, stereo_scale (principal_part (g, bin->x), wiener_gain (g)));
}

FAMILY_SPLITTER (ls, rule);
