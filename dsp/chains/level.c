/* The stage that holds the output at the loudness of the input.
 *
 * Its gain is the ratio of two long means, which rise and fall together. So it
 * follows what the chain does to the sound, and not the sound's dynamics.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/level.h"

#include "blocks/loudness.h"

/* Of the means and of the gain, in seconds, once they have SETTLING_TIME of
 * sound behind them. */
#define MEAN_TIME 4.0
#define GAIN_TIME 1.5
#define SETTLING_TIME 3.0
#define FIRST_TIME 0.03
#define LARGEST_GAIN 30 /* dB */
#define SILENCE 1e-14 /* mean square */

typedef struct {
  UpmixFilter in_filter, out_filter;
  double in, out; /* mean energies */
  double age; /* seconds of sound in those means */
  float decibels; /* the gain, at the end of the last hop */
  int restart_key;
  bool started;
} State;

typedef struct {
  UpmixStage stage;
  State *state;
  int inputs; /* the first channels, which count */
  double in_weights[UPMIX_MAX_CHANNELS], out_weights[UPMIX_MAX_CHANNELS];
} Level;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Level *self = (Level *) stage;
  const UpmixLevelSettings *settings = stage->settings;
  int channels = stage->stream->channels;

  self->state = upmix_stage_new_state (stage, sizeof (State));
  upmix_channel_map_loudness_weights (stage->in.speakers, self->out_weights);
  upmix_channel_map_loudness_weights (stage->in.input, self->in_weights);
  for (int c = 0; c < channels; c++)
    if (stage->in.input->speaker[c].role == UPMIX_ROLE_LFE)
      self->in_weights[c] += settings->lfe_weight;
  self->inputs = settings->surround || channels == 1 ? channels : UPMIX_SIDES;
}

/* The coefficient for a time constant that starts short and grows. A split
 * takes a moment to settle, and what it gave meanwhile must soon be forgotten.
 */
static float
growing_step (const Level *self, double time)
{
  double share = fmin (self->state->age / SETTLING_TIME, 1);

  return upmix_smoothing (self->stage.stream->hop_time,
      FIRST_TIME + (time - FIRST_TIME) * share * share);
}

/* Takes in this hop, and returns the gain in dB that would match the means. */
static float
measure (Level *self, const UpmixBus *bus)
{
  const UpmixStream *stream = self->stage.stream;
  State *state = self->state;
  double step = growing_step (self, MEAN_TIME);
  double in = upmix_loudness_energy (&state->in_filter, stream->rate,
      stream->current, self->in_weights, self->inputs, stream->valid);
  double out = upmix_loudness_energy (&state->out_filter, stream->rate,
      (const float *const *) bus->signal, self->out_weights,
      self->stage.in.count, stream->valid);

  if (in <= SILENCE * (double) stream->hop)
    return state->decibels;
  state->in += step * (in - state->in);
  state->out += step * (out - state->out);
  state->age += stream->hop_time;
  return upmix_clamp ((float) (10 * log10 (state->in / (state->out + 1e-30))),
      -LARGEST_GAIN, LARGEST_GAIN);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Level *self = (Level *) stage;
  const UpmixLevelSettings *settings = stage->settings;
  const UpmixStream *stream = stage->stream;
  State *state = self->state;
  float before = state->decibels, wanted;
  bool starts = !state->started && !settings->lags;
  UpmixTerm term;

  if (!settings->match || state->restart_key != settings->restart_key)
    state->in = state->out = state->age = 0;
  state->restart_key = settings->restart_key;
  state->started |= stream->valid > 0;
  if ((!settings->match && before == 0) || stream->valid == 0)
    return;

  wanted = settings->match ? measure (self, bus) : 0;
  /* A stream starts at the right gain, with nothing to glide from. */
  if (starts)
    before = state->decibels = wanted;
  if (upmix_stream_hop_is_whole (stream))
    state->decibels += (wanted - before) * growing_step (self, GAIN_TIME);
  if (!settings->match && fabsf (state->decibels) < 0.01f)
    state->decibels = 0;

  term.from = upmix_from_db (before);
  term.to = upmix_from_db (state->decibels);
  for (int c = 0; c < stage->in.count; c++) {
    term.signal = bus->signal[c];
    upmix_mix (stream->cpu, bus->signal[c], &term, 1, stream->hop);
  }
}

const UpmixStageClass upmix_level_stage = {
  .size = sizeof (Level),
  .init = init,
  .run = run,
};
