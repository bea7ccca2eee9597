/* The stage that lowers all but the voice, while someone speaks.
 *
 * It compares two long means of the loudness, as it leaves the speakers: that
 * of the voice while there is one, and that of the rest. So the cut follows
 * the scene and not the syllables. It is held through the pauses of a sentence,
 * and the rest then comes back slowly.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/ducking.h"

#include "base/glide.h"
#include "blocks/loudness.h"

/* The voice counts from this share of the power, over a syllable's time. Below
 * it lies what the split takes for a voice in music. */
#define LEAST_VOICE 0.1
#define SYLLABLE_TIME 0.06
/* After a syllable, in seconds: for so long the talker counts as speaking, and
 * for so long the cut stays. */
#define WORD_TIME 0.2
#define HOLD_TIME 1.0
/* Of the means. */
#define VOICE_TIME 2.0
#define REST_TIME 1.0
/* Of the cut: as it deepens, as it eases under speech, and after it. */
#define ATTACK_TIME 0.12
#define EASING_TIME 2.0
#define RELEASE_TIME 0.6
#define DEEPEST_CUT 20 /* dB */
#define SILENCE 1e-14 /* mean square */

/* A running mean whose values have weights. */
typedef struct {
  double sum, weight;
} Mean;

typedef struct {
  UpmixFilter voice_filter, rest_filter;
  double voice_now, rest_now; /* mean squares over a syllable */
  Mean voice, rest;
  double hold; /* seconds until the cut may end */
  float cut; /* in dB, at the end of the last hop */
} State;

typedef struct {
  UpmixStage stage;
  State *state;
  float *deepest; /* since the last reading */
  int voiced; /* the first channels, which can have a voice */
  double weights[UPMIX_MAX_CHANNELS];
  UpmixMatrix matrix; /* of the voice */
  UpmixGlide glide;
  float *voice[UPMIX_SIDES + 1], *rest[UPMIX_SIDES + 1];
  bool active;
} Ducking;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Ducking *self = (Ducking *) stage;
  UpmixStream *stream = stage->stream;

  self->state = upmix_stage_new_state (stage, sizeof (State));
  self->deepest = upmix_arena_floats (&stream->arena, UPMIX_UNTIL_RESET, 1);
  self->voiced = upmix_channel_map_select (
      stage->in.speakers, UPMIX_ROLE_FRONT | UPMIX_ROLE_CENTER, NULL);
  upmix_channel_map_loudness_weights (stage->in.speakers, self->weights);
  upmix_glide_init (&self->glide, stream, UPMIX_UNTIL_END_INHERITED,
      self->voiced * (stream->channels + UPMIX_PARTS));
  for (int c = 0; c < self->voiced; c++) {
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

  self->active = settings->ratio > 0 || self->state->cut > 0;
  if (!self->active)
    return;
  placement = upmix_placement_detected (&settings->placement, request->meta);
  upmix_placement_fill_voice (&placement, matrix);
  upmix_glide_step (&self->glide, matrix->gains);
  for (int c = 0; c < self->voiced; c++)
    for (int part = 0; part < UPMIX_PARTS; part++)
      if (upmix_glide_is_used (
              &self->glide, c * matrix->columns + matrix->inputs + part))
        request->wanted |= upmix_signals (part, 1);
}

static void
add_to_mean (Mean *mean, double value, double step)
{
  mean->sum += step * (value - mean->sum);
  mean->weight += step * (1 - mean->weight);
}

/* As a mean square. */
static double
loudness_of (const Ducking *self, UpmixFilter *filter,
    const float *const *signals, int count)
{
  const UpmixStream *stream = self->stage.stream;

  return upmix_loudness_energy (
             filter, stream->rate, signals, self->weights, count, stream->hop)
      / (double) stream->hop;
}

static void
measure (Ducking *self, const UpmixBus *bus)
{
  const UpmixStream *stream = self->stage.stream;
  State *state = self->state;
  double time = stream->hop_time, step = upmix_smoothing (time, SYLLABLE_TIME);
  const float *rests[UPMIX_MAX_CHANNELS];
  double voice, rest, share;

  for (int c = 0; c < self->stage.in.count; c++)
    rests[c] = c < self->voiced ? self->rest[c] : bus->signal[c];
  voice = loudness_of (self, &state->voice_filter,
      (const float *const *) self->voice, self->voiced);
  rest = loudness_of (self, &state->rest_filter, rests, self->stage.in.count);
  state->voice_now += step * (voice - state->voice_now);
  state->rest_now += step * (rest - state->rest_now);
  share = state->voice_now / (state->voice_now + state->rest_now + SILENCE);
  state->hold = share > LEAST_VOICE ? HOLD_TIME : fmax (state->hold - time, 0);
  if (state->hold > HOLD_TIME - WORD_TIME)
    add_to_mean (&state->voice, voice, upmix_smoothing (time, VOICE_TIME));
  else if (state->hold == 0)
    state->voice = (Mean){ 0 };
  /* Under a loud syllable, the rest is largely what the split has missed of the
   * voice. So it is measured mostly between them. */
  add_to_mean (
      &state->rest, rest, upmix_smoothing (time, REST_TIME) * (1 - share));
}

static void
move_cut (Ducking *self)
{
  const UpmixDuckingSettings *settings = self->stage.settings;
  State *state = self->state;
  double time = self->stage.stream->hop_time;
  float needed;

  if (settings->ratio == 0 || state->voice.weight == 0) {
    state->cut *= 1 - upmix_smoothing (time, RELEASE_TIME);
    state->cut = state->cut < 0.01f ? 0 : state->cut;
    return;
  }
  needed = upmix_clamp (
      (float) (settings->ratio
          - 10
              * log10 ((state->voice.sum * state->rest.weight + 1e-30)
                  / (state->rest.sum * state->voice.weight + 1e-30))),
      0, DEEPEST_CUT);
  state->cut += (needed - state->cut)
      * upmix_smoothing (time, needed > state->cut ? ATTACK_TIME : EASING_TIME);
}

/* Leaves the voice of each speaker that can have one, and the rest of it. */
static void
separate (Ducking *self, const UpmixBus *bus)
{
  const UpmixStream *stream = self->stage.stream;
  int columns = self->matrix.columns;

  for (int c = 0; c < self->voiced; c++) {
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
    bool voiced = c < self->voiced;
    const UpmixTerm terms[] = {
      { bus->signal[c], from, to },
      { voiced ? self->voice[c] : NULL, 1 - from, 1 - to },
    };

    upmix_mix (stream->cpu, bus->signal[c], terms, voiced ? 2 : 1, stream->hop);
  }
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Ducking *self = (Ducking *) stage;
  State *state = self->state;
  float before = state->cut;

  if (!self->active) {
    *state = (State){ 0 };
    return;
  }
  separate (self, bus);
  if (upmix_stream_hop_is_whole (stage->stream)) {
    measure (self, bus);
    move_cut (self);
  }
  if (before > 0 || state->cut > 0)
    lower_rest (
        self, bus, upmix_from_db (-before), upmix_from_db (-state->cut));
  *self->deepest = fmaxf (*self->deepest, state->cut);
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
