/* Adjustable least squares. He's report names it without defining it, so this
 * definition is ours: each part's matrix is (1 - t) times that of mlls plus t
 * times that of mdls, where t is the trade-off.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/least_squares.h"

INLINE Stereo
blend (Stereo from, Stereo to, Vec t)
{
  return stereo_add (stereo_scale (from, 1 - t), stereo_scale (to, t));
}

/* Both rules are linear in the input, so blending their results blends their
 * matrices. */
INLINE Estimate
estimate (const Bin *bin)
{
  Estimate from = least_leakage (bin), to = least_distortion (bin);
  Vec t = vec_splat ((float) bin->settings->trade_off);

  return (Estimate){ blend (from.primary, to.primary, t),
    blend (from.ambience, to.ambience, t) };
}

RULE_METHOD (als, estimate, .own_primary = true);
