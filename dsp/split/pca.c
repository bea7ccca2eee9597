/* Principal component analysis, from the report that least_squares.h cites. The
 * ambience is what lies across the main direction, so none of a lone source
 * leaks into it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/rule.h"

INLINE Estimate
estimate (const Bin *bin)
{
  Geometry g = geometry_of (covariance_real (bin->covariance));

  return estimate_from_primary (bin->x, principal_part (g, bin->x));
}

RULE_METHOD (pca, estimate);
