/* What the two shifted methods share: the delays between the channels.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/rule.h"

#define MAX_LAGS 3

typedef struct {
  Covariance *means;
  UpmixSpectrum cross;
  int count;
  float lag[MAX_LAGS]; /* of the right channel, in turns per bin */
} Shift;

#define shift_create KERNEL (shift_create)
#define shift_observe KERNEL (shift_observe)

void *shift_create (const UpmixSplit *split, UpmixArena *arena);
/* Updates the means, and finds up to `wanted` lags, but at least one. */
void shift_observe (Shift *shift, const UpmixSplit *split, int wanted);

INLINE Complex
delay_phase (size_t bin, float lag)
{
  return complex_phasor (vec_count ((float) bin) * lag);
}

/* With p the phase of a delay: undoing the delay, taking the real covariance,
 * and delaying the result again turns the cross term c into p Re (c conj (p)).
 * When the lag changes, the overlap of the frames makes the crossfade. */
INLINE Geometry
shifted_geometry (Covariance c, Complex phase)
{
  c.cross = complex_scale (phase, complex_mul_conj (c.cross, phase).re);
  return geometry_of (c);
}
