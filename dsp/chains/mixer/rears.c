/* The stage that decorrelates and delays the surrounds and heights.
 *
 * The decorrelator would smear a clap over 20 ms. So transients, which stand
 * out from the mean of the recent peaks, bypass it.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/rears.h"

#include "base/glide.h"
#include "blocks/decorrelator.h"

#define PEAK_TIME 0.005
#define MEAN_PEAK_TIME 0.1
/* A peak up to the first of these times the mean is steady sound, and one from
 * the second on is wholly a transient. */
#define STEADY_RATIO 1.5f
#define TRANSIENT_RATIO 2.2f
/* How long the decorrelator goes on sounding after it is turned off. */
#define TAIL_TIME 0.2

static const UpmixDecorrelatorDesign designs[UPMIX_SIDES] = {
  { { 0.0031, 0.0017, 0.0029 }, 0.55f },
  { { 0.0059, 0.0007, 0.0037 }, 0.55f },
};

typedef struct {
  float peak[UPMIX_MAX_CHANNELS], mean_peak[UPMIX_MAX_CHANNELS];
  double tail; /* seconds for which the decorrelator may still sound */
  bool started;
  size_t delay; /* in frames, at the end of the last hop */
} State;

typedef struct {
  UpmixStage stage;
  int count, channel[UPMIX_MAX_CHANNELS];
  State *state;
  UpmixGlide decorrelated; /* the share of the steady sound */
  UpmixDecorrelator decorrelator[UPMIX_MAX_CHANNELS];
  UpmixDelayLine line[UPMIX_MAX_CHANNELS];
  float *scratch[2];
} Rears;

static bool
is_needed (const void *settings, const UpmixBusFormat *in)
{
  return upmix_channel_map_find (in->speakers, UPMIX_ROLE_SURROUND) >= 0;
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Rears *self = (Rears *) stage;
  UpmixStream *stream = stage->stream;

  self->count = upmix_channel_map_select (
      stage->in.speakers, UPMIX_ROLES_AMBIENT, self->channel);
  self->state = upmix_stage_new_state (stage, sizeof (State));
  upmix_glide_init (&self->decorrelated, stream, UPMIX_UNTIL_END_INHERITED, 1);
  for (int rear = 0; rear < self->count; rear++) {
    bool right = stage->in.speakers->speaker[self->channel[rear]].azimuth > 0;

    upmix_decorrelator_init (&self->decorrelator[rear], &stream->arena,
        &designs[right ? UPMIX_RIGHT : UPMIX_LEFT], stream->rate);
    self->line[rear] = upmix_delay_line_new (
        &stream->arena, UPMIX_MAX_REAR_DELAY, stream->rate);
  }
  for (size_t i = 0; i < UPMIX_COUNT (self->scratch); i++)
    self->scratch[i] = upmix_stage_new_scratch (stage, stream->hop);
}

static void
decorrelate (Rears *self, int rear, float *signal)
{
  const UpmixStream *stream = self->stage.stream;
  State *state = self->state;
  float *steady = self->scratch[0];
  float fall = 1 - upmix_smoothing (1.0 / stream->rate, PEAK_TIME);
  float step = upmix_smoothing (1.0 / stream->rate, MEAN_PEAK_TIME);
  float peak = state->peak[rear], mean = state->mean_peak[rear];

  upmix_glide_mix (
      &self->decorrelated, 0, (const float *[]){ signal }, 1, steady);
  for (size_t i = 0; i < stream->valid; i++) {
    float magnitude = fabsf (signal[i]), steadiness;

    peak = magnitude > peak * fall ? magnitude : peak * fall;
    mean += step * (peak - mean);
    steadiness = (TRANSIENT_RATIO - peak / (mean + 1e-20f))
        * (1 / (TRANSIENT_RATIO - STEADY_RATIO));
    steady[i] *= upmix_clamp (steadiness, 0, 1);
    signal[i] -= steady[i];
  }
  state->peak[rear] = peak;
  state->mean_peak[rear] = mean;
  upmix_decorrelator_run (&self->decorrelator[rear], steady, stream->valid);
  for (size_t i = 0; i < stream->valid; i++)
    signal[i] += steady[i];
}

/* A new delay takes over in a crossfade. The line is written even at a delay of
 * 0, so that it is ready for another. */
static void
delay (Rears *self, int rear, float *signal, size_t before, size_t after)
{
  const UpmixStream *stream = self->stage.stream;
  UpmixDelayLine line = self->line[rear];
  bool changes = before != after;
  const UpmixTerm terms[] = {
    { self->scratch[0], 1, changes ? 0 : 1 },
    { self->scratch[1], 0, 1 },
  };

  if (before || after)
    upmix_delay_line_read (
        line, before, signal, self->scratch[0], stream->valid);
  if (changes)
    upmix_delay_line_read (
        line, after, signal, self->scratch[1], stream->valid);
  upmix_delay_line_write (line, signal, stream->valid);
  if (before || after)
    upmix_mix (stream->cpu, signal, terms, changes ? 2 : 1, stream->hop);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Rears *self = (Rears *) stage;
  const UpmixRearsSettings *settings = stage->settings;
  const UpmixStream *stream = stage->stream;
  State *state = self->state;
  size_t wanted = (size_t) lround (settings->delay * stream->rate);
  size_t before = state->started ? state->delay : wanted;
  float share = settings->decorrelate ? 1 : 0;

  upmix_glide_step (&self->decorrelated, &share);
  if (upmix_glide_is_used (&self->decorrelated, 0))
    state->tail = TAIL_TIME;
  state->started |= stream->valid > 0;
  state->delay = upmix_stream_hop_is_whole (stream) ? wanted : before;
  for (int rear = 0; rear < self->count; rear++) {
    float *signal = bus->signal[self->channel[rear]];

    if (state->tail > 0)
      decorrelate (self, rear, signal);
    delay (self, rear, signal, before, state->delay);
  }
  if (state->tail > 0)
    state->tail -= stream->hop_time;
}

const UpmixStageClass upmix_rears_stage = {
  .size = sizeof (Rears),
  .is_needed = is_needed,
  .init = init,
  .run = run,
};
