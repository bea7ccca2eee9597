/* He's minimum-leakage least squares: the primary sound of ls, and the
 * ambience of pca.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "methods/family.h"

INLINE Estimate
rule (const Bin *bin)
{
  Geometry g = geometry_of (covariance_real (bin->covariance));
  Stereo principal = principal_part (g, bin->x);

  return (Estimate){ stereo_scale (principal, wiener_gain (g)),
    stereo_sub (bin->x, principal) };
}

FAMILY_SPLITTER (mlls, rule, .own_primary = true);
