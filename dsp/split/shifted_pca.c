/* Time-shifted PCA, for a source that reaches one channel later.
 *
 * He's report (see least_squares.h) finds one direction for the whole spectrum.
 * Here a bin uses its own covariance plus w times the whole spectrum's, with
 * w = 16 (1 - gap)^2. So a bin with a clear direction keeps it, and the noise
 * in the other bins does not blur the source's level difference.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/shift.h"

#define SHRINKAGE 16

typedef struct {
  float lag;
  Covariance broadband; /* of unit trace, with the delay undone */
} Source;

INLINE Estimate
estimate (const Bin *bin)
{
  const Source *source = bin->context;
  Complex phase = delay_phase (bin->index, source->lag);
  Geometry own = shifted_geometry (bin->covariance, phase);
  Vec w = SHRINKAGE * (1 - own.gap) * (1 - own.gap);
  Covariance c = {
    own.unit.left + w * source->broadband.left,
    own.unit.right + w * source->broadband.right,
    complex_add (
        own.unit.cross, complex_scale (phase, w * source->broadband.cross.re)),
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

  shift_observe (shift, split, 1);
  source = find_source (shift, split->stft->bins);
  rule_apply (shift->means, split, estimate, &source);
}

const UpmixMethodClass KERNEL (shifted_pca) = { shift_create, run };
