/* Finds the delays between the channels: the peaks of their correlation.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/shift.h"

void *
shift_create (const UpmixSplit *split, UpmixArena *arena)
{
  Shift *shift = upmix_arena_alloc (arena, UPMIX_UNTIL_DESTROY, sizeof *shift);

  if (shift) {
    shift->means = rule_create (split, arena);
    shift->cross = upmix_stft_new_spectrum (split->stft, arena);
  }
  return shift;
}

/* Magnitudes, because a source may be inverted in one channel. */
static float
height_at (const float *correlation, int size, int lag)
{
  return fabsf (correlation[(size - lag) % size]);
}

static void
pick_peaks (
    Shift *shift, const float *correlation, int size, int reach, int wanted)
{
  float heights[MAX_LAGS] = { 0 };

  shift->count = 0;
  for (int lag = -reach; lag <= reach; lag++) {
    float before = height_at (correlation, size, lag - 1);
    float height = height_at (correlation, size, lag);
    float after = height_at (correlation, size, lag + 1);
    int place = wanted - 1;

    if (height <= before || height < after || height <= heights[place])
      continue;
    for (; place > 0 && height > heights[place - 1]; place--) {
      heights[place] = heights[place - 1];
      shift->lag[place] = shift->lag[place - 1];
    }
    heights[place] = height;
    /* The top of the parabola through the three. */
    shift->lag[place] =
        ((float) lag
            + 0.5f * (after - before) / ((height - before) + (height - after)))
        / (float) size;
    shift->count += shift->count < wanted;
  }
  if (shift->count == 0)
    shift->lag[shift->count++] = 0;
}

void
shift_observe (Shift *shift, const UpmixSplit *split, int wanted)
{
  int size = (int) split->stft->size;
  int reach =
      (int) fmin (split->settings->max_delay * split->stream->rate, size / 4.0);

  rule_observe (shift->means, split);
  for (size_t k = 0; k < split->stft->bins; k += LANES) {
    Covariance c = shift->means[k / LANES];
    /* Dividing by the magnitude half whitens the cross spectrum. Otherwise the
     * bass would make the peaks too broad to place or to tell apart. */
    Vec weight = 1 / vec_sqrt (c.left + c.right + TINY_POWER);

    complex_store (shift->cross, k, complex_scale (c.cross, weight));
  }
  pick_peaks (shift, upmix_stft_invert (split->stft, shift->cross), size, reach,
      wanted);
}
