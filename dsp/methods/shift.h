/* What the two shifted methods share: the delays between the channels.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "methods/family.h"

#define MAX_LAGS 3

typedef struct {
  Covariance *means;
  UpmixSpectrum cross;
  int count;
  float lag[MAX_LAGS]; /* of the right channel, in turns per bin */
} Shift;

void *KERNEL (shift_create) (const UpmixSplit *split, UpmixArena *arena);
/* Takes the frame in, and finds up to `wanted` lags, but at least one. */
void KERNEL (shift_observe) (Shift *shift, const UpmixSplit *split, int wanted);

INLINE Complex
delay_phase (size_t bin, float lag)
{
  return complex_turn (vec_count ((float) bin) * lag);
}

/* Undoing a delay, taking the real covariance, and delaying the result again
 * comes to keeping only the part of the cross term that has that delay's
 * phase. The frames' overlap fades from one lag to the next. */
INLINE Geometry
shifted_geometry (Covariance c, Complex phase)
{
  c.cross = complex_scale (phase, complex_mul_conj (c.cross, phase).re);
  return geometry_of (c);
}
