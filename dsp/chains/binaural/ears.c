/* The stage that plays the input's speakers to two ears.
 *
 * Any change, of the head or of a setting, is a fade between two renderings of
 * the same input. A change that comes during a fade waits for its end.
 *
 * A convolver holds the past in whole hops. Those no longer fit after a seam,
 * and a new renderer has none. So the stage keeps the past input, and brings a
 * convolver up to date from that. The sound then rings on across a seam as if
 * there were none.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/binaural/ears.h"

#include "base/signal.h"
#include "blocks/delay.h"

#include <string.h>

#define FADE_TIME 0.03
/* For renderers: one that fades out, one that fades in, and one that waits. */
#define SLOTS 3

typedef struct {
  int slot;
  bool equalize;
  float room;
} Rendering;

typedef struct {
  bool started;
  Rendering from, to;
  size_t fade_left; /* in frames */
} State;

typedef struct {
  UpmixStage stage;
  UpmixChannelMap stereo;
  UpmixRenderer *renderers[SLOTS];
  int latest; /* the slot of the last one that came */
  State *state;
  bool *up_to_date; /* by slot */
  UpmixDelayLine past[UPMIX_MAX_CHANNELS];
  float *scratch[UPMIX_MAX_CHANNELS];
  float *out[UPMIX_SIDES], *fading[UPMIX_SIDES];
} Ears;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Ears *self = (Ears *) stage;
  UpmixStream *stream = stage->stream;

  self->state =
      upmix_arena_alloc (&stream->arena, UPMIX_UNTIL_END, sizeof (State));
  self->up_to_date = upmix_arena_alloc (
      &stream->arena, UPMIX_UNTIL_SEAM, SLOTS * sizeof (bool));
  for (int c = 0; c < stream->channels; c++) {
    self->past[c] = upmix_delay_line_new (
        &stream->arena, UPMIX_RENDERER_LONGEST, stream->rate);
    self->scratch[c] = upmix_stage_new_scratch (stage, stream->hop);
  }
  for (int side = 0; side < UPMIX_SIDES; side++) {
    self->out[side] = upmix_stage_new_scratch (stage, stream->hop);
    self->fading[side] = upmix_stage_new_scratch (stage, stream->hop);
  }
  self->stereo = upmix_channel_map_of (UPMIX_FRONTS);
  out->count = UPMIX_SIDES;
  out->speakers = &self->stereo;
}

static void
clear (UpmixStage *stage)
{
  for (int slot = 0; slot < SLOTS; slot++)
    upmix_renderer_destroy (((Ears *) stage)->renderers[slot]);
}

static bool
is_playing (const State *state, int slot)
{
  return state->started
      && (slot == state->to.slot
          || (slot == state->from.slot && state->fade_left > 0));
}

UpmixRenderer *
upmix_ears_swap (UpmixStage *stage, UpmixRenderer *renderer)
{
  Ears *self = (Ears *) stage;
  UpmixRenderer *spare;
  int slot = 0;

  while (is_playing (self->state, slot))
    slot++;
  spare = self->renderers[slot];
  self->renderers[slot] = renderer;
  self->up_to_date[slot] = false;
  self->latest = slot;
  return spare;
}

/* Gives a convolver the past, which is silence beyond any response's reach. */
static void
catch_up (Ears *self, UpmixConvolver *convolver)
{
  size_t hop = self->stage.stream->hop, kept = self->past[0].length;

  upmix_convolver_rewind (convolver);
  for (size_t ago = convolver->depth * hop; ago > 0; ago -= hop) {
    size_t silent = ago > kept ? upmix_min_size (ago - kept, hop) : 0;

    for (int c = 0; c < convolver->inputs; c++) {
      float *samples = self->scratch[c];

      memset (samples, 0, silent * sizeof *samples);
      if (silent < hop)
        upmix_delay_line_read (self->past[c], ago - silent,
            self->stage.stream->current[c], samples + silent, hop - silent);
    }
    upmix_convolver_push (convolver, (const float *const *) self->scratch);
  }
}

static void
feed (Ears *self, int slot)
{
  UpmixConvolver *convolver = &self->renderers[slot]->convolver;

  if (!self->up_to_date[slot])
    catch_up (self, convolver);
  self->up_to_date[slot] = true;
  upmix_convolver_push (convolver, self->stage.stream->current);
}

static void
fold_down (const Ears *self, int side, float *out)
{
  const UpmixEarsSettings *settings = self->stage.settings;
  const UpmixStream *stream = self->stage.stream;
  UpmixTerm terms[UPMIX_MAX_CHANNELS];

  for (int c = 0; c < stream->channels; c++) {
    float gain = upmix_speaker_fold_down (&settings->speakers.speaker[c], side);

    terms[c] = (UpmixTerm){ stream->current[c], gain, gain };
  }
  upmix_mix (stream->cpu, out, terms, stream->channels, stream->hop);
}

static void
render (const Ears *self, Rendering how, float *const out[UPMIX_SIDES])
{
  UpmixRenderer *renderer = self->renderers[how.slot];

  if (renderer)
    upmix_renderer_run (renderer, how.equalize, how.room, out);
  for (int side = 0; side < UPMIX_SIDES && !renderer; side++)
    fold_down (self, side, out[side]);
}

static size_t
fade_length (const UpmixStream *stream)
{
  return lround (FADE_TIME * stream->rate);
}

static void
follow_settings (Ears *self)
{
  const UpmixEarsSettings *settings = self->stage.settings;
  Rendering wanted = { self->latest, settings->equalize, settings->room };
  State *state = self->state;

  if (!state->started) {
    *state = (State){ true, .to = wanted };
  } else if (state->fade_left == 0
      && (wanted.slot != state->to.slot || wanted.room != state->to.room
          || wanted.equalize != state->to.equalize)) {
    *state =
        (State){ true, state->to, wanted, fade_length (self->stage.stream) };
  }
}

static void
fade (Ears *self)
{
  const UpmixStream *stream = self->stage.stream;
  State *state = self->state;
  size_t frames = upmix_min_size (state->fade_left, stream->valid);
  float step = 1 / (float) fade_length (stream);

  render (self, state->from, self->fading);
  for (int side = 0; side < UPMIX_SIDES; side++)
    for (size_t i = 0; i < frames; i++)
      self->out[side][i] += (self->fading[side][i] - self->out[side][i])
          * upmix_smooth_step (step * (float) (state->fade_left - i));
  state->fade_left -= frames;
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Ears *self = (Ears *) stage;
  const UpmixStream *stream = stage->stream;

  memcpy (bus->signal, self->out, sizeof self->out);
  if (stream->valid == 0)
    return;
  follow_settings (self);
  for (int slot = 0; slot < SLOTS; slot++)
    if (self->renderers[slot] && is_playing (self->state, slot))
      feed (self, slot);
  render (self, self->state->to, self->out);
  if (self->state->fade_left > 0)
    fade (self);
  for (int c = 0; c < stream->channels; c++)
    upmix_delay_line_write (self->past[c], stream->current[c], stream->valid);
}

const UpmixStageClass upmix_ears_stage = {
  .size = sizeof (Ears),
  .init = init,
  .run = run,
  .clear = clear,
};
