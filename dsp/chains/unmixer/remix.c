/* The stage that mixes the sources anew.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/unmixer/remix.h"

#include "chains/unmixer/separate.h"

typedef struct {
  UpmixStage stage;
  UpmixSpectrum stem[UPMIX_SOURCES];
} Remix;

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Remix *self = (Remix *) stage;
  const UpmixRemixSettings *settings = stage->settings;

  if (settings->output != UPMIX_UNMIX_STEMS)
    return;
  out->count = 1 + settings->objects;
  for (int i = 0; i < out->count; i++) {
    self->stem[i] =
        upmix_stft_new_spectrum (stage->in.stft, &stage->stream->arena);
    out->origin[i] = 0;
  }
}

/* Scales a spectrum by `own_gain`, and adds a mix of the sources to it. */
static void
mix_sources (const UpmixStage *stage, const UpmixSources *sources,
    const float gains[UPMIX_SOURCES], float own_gain, UpmixSpectrum spectrum)
{
  UpmixTerm terms[UPMIX_SOURCES + 1];
  int count = 0;

  for (int s = 0; s < UPMIX_SOURCES; s++)
    if (sources->scene->present[s] && gains[s] != 0)
      terms[count++] =
          (UpmixTerm){ sources->spectrum[s].re, gains[s], gains[s] };
  if (own_gain != 0)
    terms[count++] = (UpmixTerm){ spectrum.re, own_gain, own_gain };
  upmix_mix (
      stage->stream->cpu, spectrum.re, terms, count, 2 * stage->in.stft->bins);
}

/* The bed's stem is the mean of its channels, and an object's is the sum. */
static void
give_stems (Remix *self, UpmixBus *bus, const UpmixRemixSettings *settings)
{
  const UpmixSources *sources = bus->meta;
  int ring = self->stage.in.count;

  for (int i = 0; i <= settings->objects; i++) {
    int s = i == 0 ? UPMIX_BED : i - 1;
    float gains[UPMIX_SOURCES] = { 0 };

    for (int c = 0; c < ring; c++)
      gains[s] += sources->scene->gains[s][c] / (i == 0 ? (float) ring : 1);
    mix_sources (&self->stage, sources, gains, 0, self->stem[i]);
    bus->spectrum[i] = self->stem[i];
  }
}

/* All that is not bed counts among the objects, whether it was found or not. So
 * the whole channel gets the objects' gain, and each source then gets the
 * difference between that and its own. */
static void
give_speakers (Remix *self, UpmixBus *bus, const UpmixRemixSettings *settings)
{
  const UpmixSources *sources = bus->meta;
  bool mixes = settings->output == UPMIX_UNMIX_MIX;
  float input = upmix_remix_input_gain (settings->output);
  float objects = mixes ? settings->objects_gain : input;
  float bed = mixes ? settings->bed_gain : 1 - input;
  float difference[UPMIX_SOURCES] = { [UPMIX_BED] = bed - objects };

  for (int s = 0; s < UPMIX_MAX_OBJECTS && mixes; s++)
    difference[s] = objects * (settings->object_gain[s] - 1);
  for (int c = 0; c < self->stage.in.count; c++) {
    float gains[UPMIX_SOURCES];

    for (int s = 0; s < UPMIX_SOURCES; s++)
      gains[s] = difference[s] * sources->scene->gains[s][c];
    mix_sources (
        &self->stage, sources, gains, objects - input, bus->spectrum[c]);
  }
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  const UpmixRemixSettings *settings = stage->settings;

  if (settings->output == UPMIX_UNMIX_STEMS)
    give_stems ((Remix *) stage, bus, settings);
  else
    give_speakers ((Remix *) stage, bus, settings);
}

const UpmixStageClass upmix_remix_stage = {
  .size = sizeof (Remix),
  .init = init,
  .run = run,
};
