/* The three least-squares rules from sections 4.2 to 4.4 of the report by He,
 * "3D Sound Effect Analysis, Synthesis and Application Design: A
 * Primary-Ambient Extraction Approach".
 *
 * V x is the part of x along the main eigenvector of its covariance, and r is
 * the smaller eigenvalue over the larger.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/rule.h"

/* The Wiener filter: primary = (1 - r) V x, and the ambience is the rest. */
INLINE Estimate
least_error (const Bin *bin)
{
  Geometry g = geometry_of (covariance_real (bin->covariance));

  return estimate_from_primary (
      bin->x, stereo_scale (principal_part (g, bin->x), wiener_gain (g)));
}

/* primary = (1 - r) V x, and ambience = x - V x. */
INLINE Estimate
least_leakage (const Bin *bin)
{
  Geometry g = geometry_of (covariance_real (bin->covariance));
  Stereo principal = principal_part (g, bin->x);

  return (Estimate){ stereo_scale (principal, wiener_gain (g)),
    stereo_sub (bin->x, principal) };
}

/* own - (cross / other_power) other: a channel less its regression on the
 * other. If the other is more than 25 dB down, it can cancel nothing, and the
 * paper would call a hard-panned source ambience. The floor on its power makes
 * the whole result fade out instead. */
INLINE Complex
regression_residual (Complex own, Complex other, Vec other_power, Vec cross)
{
  Vec scale = 1 / vec_max (other_power, vec_splat (0.003f));

  return complex_mix (own, other_power * scale, other, -cross * scale);
}

/* primary = V x, and each channel's own ambience passes at unity gain. */
INLINE Estimate
least_distortion (const Bin *bin)
{
  Geometry g = geometry_of (covariance_real (bin->covariance));
  Stereo x = bin->x;
  Stereo ambience = {
    regression_residual (x.left, x.right, g.unit.right, g.unit.cross.re),
    regression_residual (x.right, x.left, g.unit.left, g.unit.cross.re),
  };
  Vec power = bin->covariance.left + bin->covariance.right;

  /* Near TINY_POWER the covariance has no true direction, so the ambience fades
   * out there. */
  return (Estimate){ principal_part (g, x),
    stereo_scale (ambience, power / (power + 1e4f * TINY_POWER)) };
}
