/* The stage that adds the bass to the LFE channel, through a Linkwitz-Riley
 * crossover of the fourth order, whose halves are in phase and add up to a flat
 * response.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/bass.h"

#include "base/glide.h"
#include "blocks/filter.h"

enum {
  GAIN_LFE, /* of the LFE's own signal */
  GAIN_LOW, /* of the low-passed sum, in the LFE */
  GAIN_DRY, /* of each other speaker's own signal */
  GAIN_HIGH, /* and of that signal high-passed */
  GAINS
};

typedef struct {
  UpmixStage stage;
  int lfe, count, channel[UPMIX_MAX_CHANNELS]; /* the LFE, and all others */
  UpmixGlide gains;
  UpmixFilter *low_pass, *high_pass;
  float *scratch[UPMIX_MAX_CHANNELS];
} Bass;

static bool
is_needed (const void *settings, const UpmixBusFormat *in)
{
  return upmix_channel_map_find (in->speakers, UPMIX_ROLE_LFE) >= 0;
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Bass *self = (Bass *) stage;

  self->lfe = upmix_channel_map_find (stage->in.speakers, UPMIX_ROLE_LFE);
  self->count = upmix_channel_map_select (
      stage->in.speakers, UPMIX_ROLES_FULL_RANGE, self->channel);
  upmix_glide_init (
      &self->gains, stage->stream, UPMIX_UNTIL_END_INHERITED, GAINS);
  self->low_pass = upmix_stage_new_state (stage, sizeof (UpmixFilter));
  self->high_pass = upmix_stage_new_state (stage, sizeof (UpmixFilter));
  for (int i = 0; i < self->count; i++)
    self->scratch[i] = upmix_stage_new_scratch (stage, stage->stream->hop);
}

static void
fill_lfe (Bass *self, UpmixBus *bus)
{
  const UpmixBassSettings *settings = self->stage.settings;
  const UpmixStream *stream = self->stage.stream;
  const UpmixSection section = { settings->cutoff, M_SQRT1_2, .low = 1 };
  const float *const both[] = { bus->signal[self->lfe], self->scratch[0] };
  UpmixTerm terms[UPMIX_MAX_CHANNELS];

  /* Upmixed surrounds are louder than the ambience that they took from the
   * fronts. They count as in the fold-down, or the upmix would add bass. */
  for (int i = 0; i < self->count; i++) {
    int c = self->channel[i];
    const UpmixSpeaker *speaker = &self->stage.in.speakers->speaker[c];
    float gain =
        speaker->role & UPMIX_ROLES_AMBIENT && !settings->discrete_surrounds
        ? (float) speaker->fold_down
        : 1;

    terms[i] = (UpmixTerm){ bus->signal[c], gain, gain };
  }
  upmix_mix (stream->cpu, self->scratch[0], terms, self->count, stream->hop);
  upmix_filter_run (self->low_pass, (UpmixSection[]){ section, section },
      stream->rate, &both[1], self->scratch, 1, stream->valid, NULL);
  upmix_glide_mix (&self->gains, GAIN_LFE, both, 2, bus->signal[self->lfe]);
}

static void
high_pass_speakers (Bass *self, UpmixBus *bus, double cutoff)
{
  const UpmixStream *stream = self->stage.stream;
  const UpmixSection section = { cutoff, M_SQRT1_2, .high = 1 };
  const float *dry[UPMIX_MAX_CHANNELS];

  for (int i = 0; i < self->count; i++)
    dry[i] = bus->signal[self->channel[i]];
  upmix_filter_run (self->high_pass, (UpmixSection[]){ section, section },
      stream->rate, dry, self->scratch, self->count, stream->valid, NULL);
  for (int i = 0; i < self->count; i++) {
    float *signal = bus->signal[self->channel[i]];
    const float *const both[] = { signal, self->scratch[i] };

    upmix_glide_mix (&self->gains, GAIN_DRY, both, 2, signal);
  }
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Bass *self = (Bass *) stage;
  const UpmixBassSettings *settings = stage->settings;
  const float gains[GAINS] = {
    [GAIN_LFE] = 1,
    [GAIN_LOW] = settings->mode == UPMIX_LFE_OFF ? 0 : settings->gain,
    [GAIN_DRY] = settings->mode == UPMIX_LFE_MOVE ? 0 : 1,
    [GAIN_HIGH] = settings->mode == UPMIX_LFE_MOVE ? 1 : 0,
  };

  upmix_glide_step (&self->gains, gains);
  if (upmix_glide_is_used (&self->gains, GAIN_LOW))
    fill_lfe (self, bus);
  else
    *self->low_pass = (UpmixFilter){ 0 };
  if (upmix_glide_is_used (&self->gains, GAIN_HIGH))
    high_pass_speakers (self, bus, settings->cutoff);
  else
    *self->high_pass = (UpmixFilter){ 0 };
}

const UpmixStageClass upmix_bass_stage = {
  .size = sizeof (Bass),
  .is_needed = is_needed,
  .init = init,
  .run = run,
};
