/* He's time-shifted PCA, for a source that reaches one channel later.
 *
 * He finds one direction for the whole spectrum. Here a bin with a clear
 * direction keeps its own, and the others lean on the whole spectrum's, so
 * that the noise they pass does not blur the source's level difference.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "methods/shift.h"

#define LEANING 16

typedef struct {
  float lag;
  Covariance whole; /* of unit trace, with the delay undone */
} Source;

INLINE Estimate
rule (const Bin *bin)
{
  const Source *source = bin->context;
  Complex phase = delay_phase (bin->index, source->lag);
  Geometry own = shifted_geometry (bin->covariance, phase);
  Vec doubt = LEANING * (1 - own.spread) * (1 - own.spread);
  Covariance c = {
    own.unit.left + doubt * source->whole.left,
    own.unit.right + doubt * source->whole.right,
    complex_add (
        own.unit.cross, complex_scale (phase, doubt * source->whole.cross.re)),
  };

  return estimate_from_primary (
      bin->x, principal_part (geometry_of (c), bin->x));
}

static Source
find_source (const Shift *shift, size_t bins)
{
  Vec left = { 0 }, right = { 0 }, cross = { 0 };

  for (size_t k = 0; k < bins; k += LANES) {
    const Covariance *c = &shift->means[k / LANES];

    left += c->left;
    right += c->right;
    cross += complex_mul_conj (c->cross, delay_phase (k, shift->lag[0])).re;
  }
  return (Source){ shift->lag[0], direction_of_sums (left, right, cross) };
}

static void
run (void *state, UpmixSplit *split)
{
  Shift *shift = state;
  Source source;

  KERNEL (shift_observe) (shift, split, 1);
  source = find_source (shift, split->stft->bins);
  family_apply (shift->means, split, rule, &source);
}

const UpmixSplitter KERNEL (shifted_pca) = { KERNEL (shift_create), run };
