/* Avendano and Jot's mask: the less coherent a bin, the more of it is
 * ambience.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/rule.h"

INLINE Estimate
estimate (const Bin *bin)
{
  Covariance unit = geometry_of (bin->covariance).unit;
  Vec product = unit.left * unit.right;
  Vec coherence = vec_sqrt (complex_power (unit.cross) / (product + 1e-12f));
  /* A hard-panned source is incoherent too. The second factor excludes it,
   * since 4 * product is 1 for equal channels and 0 if one is silent. */
  Vec gain = vec_smoothstep (1 - coherence, 0, 0.5f)
      * vec_smoothstep (4 * product, 0.02f, 0.4f);

  return estimate_from_primary (bin->x, stereo_scale (bin->x, 1 - gain));
}

RULE_METHOD (coherence, estimate);
