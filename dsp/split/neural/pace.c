/* Picks the frames in which slow work is done.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/pace.h"

#include "split/neural/rows.h"

/* Also gives the magnitude of each group of bands. */
static bool
is_onset (const UpmixPace *self, const UpmixObserver *observer, float *now)
{
  const float *before = self->state->magnitudes;
  Vec risen = { 0 }, all = { 0 };

  for (int g = 0; g < UPMIX_GROUPS; g += LANES) {
    Vec power = vec_splat (observer->quiet), magnitude;

    FOR_UNROLLED (int b = g; b < UPMIX_BANDS; b += UPMIX_GROUPS)
      power += row_load (&observer->sums[SUM_MID], b)
          + row_load (&observer->sums[SUM_SIDE], b);
    magnitude = vec_sqrt (power);
    vec_store (now + g, magnitude);
    risen += vec_max (magnitude - vec_load (before + g), vec_splat (0));
    all += magnitude;
  }
  return vec_sum (risen) > self->onset * vec_sum (all);
}

int
KERNEL (pace_step) (const UpmixPace *self, const UpmixObserver *observer)
{
  UpmixPaceState *state = self->state;
  float now[UPMIX_GROUPS];
  int frames;

  if (self->longest <= 1)
    return 1;
  frames = ++state->frames;
  if (!is_onset (self, observer, now) && frames < self->longest)
    return 0;
  state->frames = 0;
  memcpy (state->magnitudes, now, sizeof now);
  return frames;
}
