/* The stage that lowers all but the voice, while someone speaks.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/ducking.h"

#include "base/glide.h"
#include "blocks/ducker.h"
#include "blocks/loudness.h"

typedef struct {
  UpmixFilter voice_filter, rest_filter, whole_filter;
  UpmixDucker ducker;
} State;

typedef struct {
  UpmixStage stage;
  State *state;
  float *deepest; /* since the last reading */
  double weights[UPMIX_MAX_CHANNELS];
  UpmixMatrix matrix; /* of the voice */
  UpmixGlide glide;
  float *voice[UPMIX_MAX_CHANNELS], *rest[UPMIX_MAX_CHANNELS];
  bool active;
} Ducking;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Ducking *self = (Ducking *) stage;
  UpmixStream *stream = stage->stream;

  self->state = upmix_stage_new_state (stage, sizeof (State));
  self->deepest = upmix_arena_floats (&stream->arena, UPMIX_UNTIL_RESET, 1);
  upmix_channel_map_loudness_weights (stage->in.speakers, self->weights);
  upmix_glide_init (&self->glide, stream, UPMIX_UNTIL_END_INHERITED,
      self->stage.in.count * (stream->channels + UPMIX_PARTS));
  for (int c = 0; c < self->stage.in.count; c++) {
    self->voice[c] = upmix_stage_new_scratch (stage, stream->hop);
    self->rest[c] = upmix_stage_new_scratch (stage, stream->hop);
  }
}

static void
request (UpmixStage *stage, UpmixRequest *request)
{
  Ducking *self = (Ducking *) stage;
  const UpmixDuckingSettings *settings = stage->settings;
  UpmixMatrix *matrix = &self->matrix;
  UpmixPlacement placement;

  self->active = settings->ratio > 0 || self->state->ducker.cut > 0;
  if (!self->active)
    return;
  placement = upmix_placement_detected (&settings->placement, request->meta);
  upmix_placement_fill_voice (&placement, matrix);
  upmix_glide_step (&self->glide, matrix->gains);
  for (int c = 0; c < self->stage.in.count; c++)
    for (int part = 0; part < UPMIX_PARTS; part++)
      if (upmix_glide_is_used (
              &self->glide, c * matrix->columns + matrix->inputs + part))
        request->wanted |= upmix_signals (part, 1);
}

/* As a mean square. */
static double
loudness_of (const Ducking *self, UpmixFilter *filter, float *const *signals)
{
  const UpmixStream *stream = self->stage.stream;

  return upmix_loudness_energy (filter, stream->rate,
             (const float *const *) signals, self->weights,
             self->stage.in.count, stream->hop)
      / (double) stream->hop;
}

static UpmixDuckerInput
measure (Ducking *self, const UpmixBus *bus)
{
  const UpmixDuckingSettings *settings = self->stage.settings;
  State *state = self->state;
  double gain = settings->placement.dialogue_gain;
  double voice = loudness_of (self, &state->voice_filter, self->voice);
  double rest = loudness_of (self, &state->rest_filter, self->rest);
  double whole = loudness_of (self, &state->whole_filter, bus->signal);

  return (UpmixDuckerInput){ voice / (gain * gain), rest,
    (whole - voice - rest) / (2 * gain) };
}

/* Leaves the voice of each speaker, and the rest of it. */
static void
separate (Ducking *self, const UpmixBus *bus)
{
  const UpmixStream *stream = self->stage.stream;
  int columns = self->matrix.columns;

  for (int c = 0; c < self->stage.in.count; c++) {
    const UpmixTerm terms[] = { { bus->signal[c], 1, 1 },
      { self->voice[c], -1, -1 } };

    upmix_glide_mix (
        &self->glide, c * columns, bus->columns, columns, self->voice[c]);
    upmix_mix (stream->cpu, self->rest[c], terms, 2, stream->hop);
  }
}

/* Each speaker becomes g x + (1 - g) v, where v is its voice. */
static void
lower_rest (Ducking *self, UpmixBus *bus, float from, float to)
{
  const UpmixStream *stream = self->stage.stream;

  for (int c = 0; c < self->stage.in.count; c++) {
    const UpmixTerm terms[] = {
      { bus->signal[c], from, to },
      { self->voice[c], 1 - from, 1 - to },
    };

    upmix_mix (stream->cpu, bus->signal[c], terms, 2, stream->hop);
  }
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Ducking *self = (Ducking *) stage;
  const UpmixDuckingSettings *settings = stage->settings;
  State *state = self->state;
  float before = state->ducker.cut;

  if (!self->active) {
    *state = (State){ 0 };
    return;
  }
  separate (self, bus);
  if (upmix_stream_hop_is_whole (stage->stream))
    upmix_ducker_step (&state->ducker, measure (self, bus), settings->ratio,
        settings->placement.dialogue_gain, stage->stream->hop_time);
  if (before > 0 || state->ducker.cut > 0)
    lower_rest (
        self, bus, upmix_from_db (-before), upmix_from_db (-state->ducker.cut));
  *self->deepest = fmaxf (*self->deepest, state->ducker.cut);
}

double
upmix_ducking_read (UpmixStage *stage)
{
  float *deepest = ((Ducking *) stage)->deepest, cut = *deepest;

  *deepest = 0;
  return cut;
}

const UpmixStageClass upmix_ducking_stage = {
  .size = sizeof (Ducking),
  .init = init,
  .request = request,
  .run = run,
};
