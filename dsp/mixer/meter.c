/* Measures what goes in and out, for upmix_read_meter().
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/meter.h"

#include "mixer/loudness.h"

#include <math.h>
#include <string.h>

#define LUFS_OFFSET (-0.691)

void
upmix_meter_run (
    UpmixMeterState *state, const UpmixStage *stage, const UpmixGuard *guard)
{
  const Upmix *upmix = stage->upmix;

  state->sums.frames += upmix->valid;
  state->sums.in += upmix_loudness_of_input (
      &state->in_filter, stage, upmix->config.channels);
  state->sums.out += upmix_loudness_of_speakers (
      &state->out_filter, stage, upmix->output, upmix->hop);
  for (int c = 0; c < stage->routing->channels; c++) {
    UpmixFeed feed = stage->routing->feed[c];
    float energy = upmix->kernels->energy (upmix->output[c], upmix->hop);

    if (upmix_feed_is_surround (feed))
      state->sums.rear += energy;
    else if (feed != UPMIX_FEED_LFE)
      state->sums.front += energy;
    state->sums.peak[c] = fmaxf (state->sums.peak[c],
        upmix->kernels->peak (upmix->output[c], upmix->hop));
  }
  state->sums.handed_back = fmaxf (state->sums.handed_back, guard->handed_back);
  state->sums.limited = fmaxf (state->sums.limited, guard->limited);
}

static double
level_of (double power)
{
  return fmax (10 * log10 (power), UPMIX_SILENCE);
}

void
upmix_meter_take (UpmixMeterState *state, UpmixMeter *meter)
{
  double frames = fmax ((double) state->sums.frames, 1);

  meter->frames = state->sums.frames;
  meter->loudness_in =
      level_of (state->sums.in / frames * pow (10, LUFS_OFFSET / 10));
  meter->loudness_out =
      level_of (state->sums.out / frames * pow (10, LUFS_OFFSET / 10));
  meter->front_level = level_of (state->sums.front / frames);
  meter->rear_level = level_of (state->sums.rear / frames);
  for (int c = 0; c < UPMIX_FEEDS; c++)
    meter->peak[c] = level_of (pow (state->sums.peak[c], 2));
  meter->handed_back = fabs (level_of (pow (1 - state->sums.handed_back, 2)));
  meter->limited = fabs (level_of (pow (1 - state->sums.limited, 2)));
  memset (&state->sums, 0, sizeof state->sums);
}
