/* The stage that measures what goes in and out, for upmix_read_meter().
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/meter.h"

#include "base/signal.h"
#include "blocks/loudness.h"

/* Since the last reading. */
typedef struct {
  uint64_t frames;
  double in, out, front, rear; /* sums of squares */
  float peak[UPMIX_MAX_CHANNELS];
  UpmixGuardCuts cuts;
} Sums;

typedef struct {
  UpmixFilter in_filter, out_filter;
  Sums sums;
} State;

typedef struct {
  UpmixStage stage;
  State *state;
  double in_weights[UPMIX_MAX_CHANNELS], out_weights[UPMIX_MAX_CHANNELS];
} Meter;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Meter *self = (Meter *) stage;

  self->state = upmix_arena_alloc (
      &stage->stream->arena, UPMIX_UNTIL_RESET, sizeof (State));
  upmix_channel_map_loudness_weights (stage->in.input, self->in_weights);
  upmix_channel_map_loudness_weights (stage->in.speakers, self->out_weights);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Meter *self = (Meter *) stage;
  const UpmixMeterSettings *settings = stage->settings;
  const UpmixStream *stream = stage->stream;
  const UpmixGuardCuts *cuts = bus->meta;
  Sums *sums = &self->state->sums;

  if (!settings->enabled)
    return;
  sums->frames += stream->valid;
  sums->in += upmix_loudness_energy (&self->state->in_filter, stream->rate,
      stream->current, self->in_weights, stream->channels, stream->valid);
  sums->out += upmix_loudness_energy (&self->state->out_filter, stream->rate,
      (const float *const *) bus->signal, self->out_weights, stage->in.count,
      stream->hop);
  for (int c = 0; c < stage->in.count; c++) {
    UpmixRole role = stage->in.speakers->speaker[c].role;
    float energy = upmix_energy (stream->cpu, bus->signal[c], stream->hop);

    if (role & UPMIX_ROLES_AMBIENT || settings->all_rear)
      sums->rear += energy;
    else if (role != UPMIX_ROLE_LFE)
      sums->front += energy;
    sums->peak[c] = fmaxf (
        sums->peak[c], upmix_peak (stream->cpu, bus->signal[c], stream->hop));
  }
  if (cuts) {
    sums->cuts.handed_back = fmaxf (sums->cuts.handed_back, cuts->handed_back);
    sums->cuts.limited = fmaxf (sums->cuts.limited, cuts->limited);
  }
}

uint64_t
upmix_meter_frames (const UpmixStage *stage)
{
  return ((const Meter *) stage)->state->sums.frames;
}

static double
level_of (double power)
{
  return fmax (10 * log10 (power), UPMIX_SILENCE);
}

void
upmix_meter_read (UpmixStage *stage, UpmixMeter *meter)
{
  Sums *sums = &((Meter *) stage)->state->sums;
  double frames = fmax ((double) sums->frames, 1);
  double to_lufs = pow (10, UPMIX_LUFS_OFFSET / 10);

  *meter = (UpmixMeter){
    .frames = sums->frames,
    .loudness_in = level_of (sums->in / frames * to_lufs),
    .loudness_out = level_of (sums->out / frames * to_lufs),
    .front_level = level_of (sums->front / frames),
    .rear_level = level_of (sums->rear / frames),
    .handed_back = fabs (level_of (pow (1 - sums->cuts.handed_back, 2))),
    .limited = fabs (level_of (pow (1 - sums->cuts.limited, 2))),
  };
  for (int c = 0; c < UPMIX_MAX_CHANNELS; c++)
    meter->peak[c] = level_of (pow (sums->peak[c], 2));
  *sums = (Sums){ 0 };
}

const UpmixStageClass upmix_meter_stage = {
  .size = sizeof (Meter),
  .init = init,
  .run = run,
};
