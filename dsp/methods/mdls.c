/* He's minimum-distortion least squares: each part passes at unity gain.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "methods/family.h"

/* A channel less what the other predicts of it. When the other is more than
 * 25 dB down it can cancel nothing, and the paper would call a hard-panned
 * source ambience; the floor lets the estimate fade instead. */
INLINE Complex
residue (Complex own, Complex other, Vec other_power, Vec cross)
{
  Vec scale = 1 / vec_max (other_power, vec_splat (0.003f));

  return complex_mix (own, other_power * scale, other, -cross * scale);
}

INLINE Estimate
rule (const Bin *bin)
{
  Geometry g = geometry_of (covariance_real (bin->covariance));
  Stereo x = bin->x;
  Stereo ambience = { residue (x.left, x.right, g.unit.right, g.unit.cross.re),
    residue (x.right, x.left, g.unit.left, g.unit.cross.re) };
  Vec power = bin->covariance.left + bin->covariance.right;

  /* What is too faint to have a direction has no ambience either. */
  return (Estimate){ principal_part (g, x),
    stereo_scale (ambience, power / (power + 1e4f * TINY_POWER)) };
}

FAMILY_SPLITTER (mdls, rule, .own_primary = true);
