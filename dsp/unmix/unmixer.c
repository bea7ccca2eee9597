/* Separates a surround mix into its bed and its objects, and mixes them anew.
 *
 * Each output is a share of an input channel, plus a sum of the sources. Only
 * that sum is synthesized, so a remix at unity gain is exact.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bank.h"
#include "units.h"
#include "unmix/scene.h"

#include <string.h>

typedef struct {
  uint64_t frames;
  double total, source[UPMIX_SOURCES]; /* energies */
  /* As last seen, since the end of a stream clears the scene. */
  bool present[UPMIX_MAX_OBJECTS];
  double direction[UPMIX_MAX_OBJECTS];
} Tally;

typedef struct {
  Upmix base;
  UpmixBank bank; /* whose inputs are the ring */
  UpmixScene *scene;
  UpmixSpectrum source[UPMIX_SOURCES];
  float *memory;
  float *silence;
  Tally *tally;
} Unmixer;

/* Returns how many channels the ring has, or 0 for an unknown layout. */
static int
find_ring (int speakers, int *channel)
{
  static const int clockwise[] = { UPMIX_SPEAKER_FRONT_RIGHT,
    UPMIX_SPEAKER_SIDE_RIGHT, UPMIX_SPEAKER_REAR_RIGHT, UPMIX_SPEAKER_REAR_LEFT,
    UPMIX_SPEAKER_SIDE_LEFT, UPMIX_SPEAKER_FRONT_LEFT };
  int ring = 0, layout = UPMIX_LAYOUT_QUAD;

  while (upmix_layout_speakers (layout)
      && upmix_layout_speakers (layout) != speakers)
    layout++;
  for (size_t i = 0; i < UPMIX_COUNT (clockwise); i++)
    if (speakers & clockwise[i])
      channel[ring++] = upmix_channel_of (speakers, clockwise[i]);
  return upmix_layout_speakers (layout) && ring >= 4 ? ring : 0;
}

static int
object_count (const UpmixConfig *config)
{
  return config->objects ? config->objects : UPMIX_MAX_OBJECTS;
}

static UpmixStatus
describe (const UpmixConfig *config, UpmixShape *shape)
{
  bool stems = config->unmix_output == UPMIX_UNMIX_STEMS;
  int channel[UPMIX_MAX_RING];

  shape->channels =
      stems ? UPMIX_STEM_OBJECTS + object_count (config) : config->channels;
  shape->speakers = stems ? 0 : config->speakers;
  return find_ring (config->speakers, channel) ? UPMIX_OK
                                               : UPMIX_ERROR_CHANNELS;
}

static int
synthesized_count (const UpmixConfig *config, int ring)
{
  return config->unmix_output == UPMIX_UNMIX_STEMS ? 1 + object_count (config)
                                                   : ring;
}

static void
init (Upmix *upmix)
{
  Unmixer *self = (Unmixer *) upmix;
  UpmixArena *arena = &upmix->arena;
  int channel[UPMIX_MAX_RING],
      ring = find_ring (upmix->config.speakers, channel);

  upmix_bank_init (&self->bank, upmix, channel, ring,
      synthesized_count (&upmix->config, ring));
  self->scene =
      upmix_arena_alloc (arena, UPMIX_SPAN_PROGRAM, sizeof *self->scene);
  self->tally =
      upmix_arena_alloc (arena, UPMIX_SPAN_SERVICE, sizeof *self->tally);
  self->memory = upmix_arena_floats (
      arena, UPMIX_SPAN_STREAM, UPMIX_SOURCES * upmix->stft.bins);
  for (int s = 0; s < UPMIX_SOURCES; s++)
    self->source[s] = upmix_stft_new_spectrum (&upmix->stft, arena);

  self->silence = upmix_arena_floats (arena, UPMIX_SPAN_TABLE, upmix->hop);
}

/* A spectrum's two rows lie end to end, so they mix as one signal. */
static void
mix_spectra (Unmixer *self, int input, const float gains[UPMIX_SOURCES],
    float input_gain)
{
  UpmixTerm terms[UPMIX_SOURCES + 1];
  int count = 0;

  for (int s = 0; s < UPMIX_SOURCES; s++)
    if (self->scene->present[s] && gains[s] != 0)
      terms[count++] = (UpmixTerm){ self->source[s].re, gains[s], gains[s] };
  if (input_gain != 0)
    terms[count++] =
        (UpmixTerm){ self->bank.input[input].re, input_gain, input_gain };
  self->base.kernels->mix (
      self->bank.output.re, terms, count, 2 * self->base.stft.bins);
}

/* The bed is the mean of its channels, and an object the sum of its own. */
static void
give_stems (Unmixer *self)
{
  Upmix *upmix = &self->base;
  int count = synthesized_count (&upmix->config, 0), ring = self->bank.inputs;

  for (int i = 0; i < count; i++) {
    int s = i ? i - 1 : UPMIX_BED;
    float gains[UPMIX_SOURCES] = { 0 };

    for (int c = 0; c < ring; c++)
      gains[s] += self->scene->gains[s][c] / (i ? 1 : (float) ring);
    mix_spectra (self, 0, gains, 0);
    upmix->output[i ? UPMIX_STEM_OBJECTS + i - 1 : UPMIX_STEM_BED] =
        upmix_bank_synthesize (&self->bank, upmix, i, NULL);
  }
  for (int stem = UPMIX_STEM_CENTER; stem <= UPMIX_STEM_LFE; stem++) {
    int c = upmix_channel_of (upmix->config.speakers,
        stem == UPMIX_STEM_LFE ? UPMIX_SPEAKER_LFE : UPMIX_SPEAKER_CENTER);

    upmix->output[stem] = c < 0 ? self->silence : upmix->frame[c][0];
  }
}

/* All that is not bed counts among the objects, found or not. */
static void
give_speakers (Unmixer *self)
{
  Upmix *upmix = &self->base;
  const UpmixConfig *config = &upmix->config;
  UpmixBank *bank = &self->bank;
  bool mixes = config->unmix_output == UPMIX_UNMIX_MIX;
  float direct = config->unmix_output != UPMIX_UNMIX_COMMON;
  float objects = mixes ? upmix_from_db (config->objects_gain) : direct;
  float change[UPMIX_SOURCES] = {
    [UPMIX_BED] =
        (mixes ? upmix_from_db (config->common_gain) : 1 - direct) - objects
  };

  for (int c = 0; c < config->channels; c++)
    upmix->output[c] = mixes ? upmix->frame[c][0] : self->silence;
  for (int s = 0; s < UPMIX_MAX_OBJECTS && mixes; s++)
    change[s] = objects * (upmix_from_db (config->object_gain[s]) - 1);
  for (int i = 0; i < bank->inputs; i++) {
    float gains[UPMIX_SOURCES];

    for (int s = 0; s < UPMIX_SOURCES; s++)
      gains[s] = change[s] * self->scene->gains[s][i];
    mix_spectra (self, i, gains, objects - direct);
    upmix_bank_add_to_input (bank, upmix, i, direct);
  }
}

static void
keep_tally (Unmixer *self)
{
  const Upmix *upmix = &self->base;
  size_t length = 2 * upmix->stft.bins;

  self->tally->frames += upmix->valid;
  for (int i = 0; i < self->bank.inputs; i++)
    self->tally->total +=
        upmix->kernels->energy (self->bank.input[i].re, length);
  for (int s = 0; s < UPMIX_SOURCES; s++)
    if (self->scene->present[s])
      self->tally->source[s] +=
          upmix->kernels->energy (self->source[s].re, length);
  for (int s = 0; s < UPMIX_MAX_OBJECTS; s++) {
    self->tally->present[s] = self->scene->present[s];
    self->tally->direction[s] = self->scene->angles.component[s].mean;
  }
}

static void
run (Upmix *upmix)
{
  Unmixer *self = (Unmixer *) upmix;
  UpmixBank *bank = &self->bank;

  upmix_bank_analyze (bank, upmix);
  upmix->kernels->survey (
      self->scene, bank->input, bank->inputs, upmix->stft.size / 2);
  upmix_scene_follow (
      self->scene, &upmix->config, bank->inputs, upmix->hop_time);
  upmix->kernels->separate (self->scene, bank->input, bank->inputs,
      upmix->stft.bins, self->source, self->memory);
  if (upmix->config.unmix_output == UPMIX_UNMIX_STEMS)
    give_stems (self);
  else
    give_speakers (self);
  if (upmix->config.report)
    keep_tally (self);
}

const UpmixProcessor upmix_unmixer = { sizeof (Unmixer), describe, init, NULL,
  run };

int
upmix_read_objects (Upmix *upmix, UpmixObjects *objects, size_t size)
{
  Unmixer *self = (Unmixer *) upmix;
  UpmixObjects whole = { 0 };
  double total;

  if (upmix->processor != &upmix_unmixer
      || !upmix_report_is_due (upmix, self->tally->frames))
    return 0;
  total = self->tally->total + 1e-30;
  whole.frames = self->tally->frames;
  whole.common_strength = self->tally->source[UPMIX_BED] / total;
  for (int s = 0; s < UPMIX_MAX_OBJECTS; s++) {
    whole.present[s] = self->tally->present[s];
    whole.direction[s] = remainder (self->tally->direction[s], 360);
    whole.strength[s] = self->tally->source[s] / total;
  }
  memset (self->tally, 0, sizeof *self->tally);
  upmix_hand_out (objects, size, &whole, sizeof whole);
  return 1;
}
