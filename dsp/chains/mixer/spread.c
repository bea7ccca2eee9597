/* The stage that shares the first pair of surrounds with a second pair.
 *
 * With d a decorrelated copy of the surround s, the side gets (s + d) / 2 and
 * the rear (s - d) / 2. They add up to s in amplitude, which keeps the
 * fold-down, and in power at every frequency, which keeps the timbre. And they
 * are uncorrelated.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/spread.h"

#include "blocks/decorrelator.h"

static const UpmixDecorrelatorDesign designs[UPMIX_SIDES] = {
  { { 0.0043, 0.0011, 0.0023 }, 0.5f },
  { { 0.0047, 0.0013, 0.0019 }, 0.5f },
};

typedef struct {
  UpmixStage stage;
  int channel[UPMIX_MAX_CHANNELS]; /* the two rears, and then the two sides */
  UpmixDecorrelator decorrelator[UPMIX_SIDES];
} Spread;

static bool
is_needed (const UpmixBusFormat *in)
{
  return upmix_channel_map_select (in->speakers, UPMIX_ROLE_SURROUND, NULL)
      == 2 * UPMIX_SIDES;
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Spread *self = (Spread *) stage;

  upmix_channel_map_select (
      stage->in.speakers, UPMIX_ROLE_SURROUND, self->channel);
  for (int side = 0; side < UPMIX_SIDES; side++)
    upmix_decorrelator_init (&self->decorrelator[side], &stage->stream->arena,
        &designs[side], stage->stream->rate);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Spread *self = (Spread *) stage;
  size_t frames = stage->stream->valid;

  for (int side = 0; side < UPMIX_SIDES; side++) {
    float *restrict first = bus->signal[self->channel[side]];
    float *restrict second = bus->signal[self->channel[UPMIX_SIDES + side]];

    memcpy (second, first, frames * sizeof *second);
    upmix_decorrelator_run (&self->decorrelator[side], second, frames);
    for (size_t i = 0; i < frames; i++) {
      second[i] = (first[i] + second[i]) / 2;
      first[i] -= second[i];
    }
  }
}

const UpmixStageClass upmix_spread_stage = {
  .size = sizeof (Spread),
  .is_needed = is_needed,
  .init = init,
  .run = run,
};
