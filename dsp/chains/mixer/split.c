/* The stage that splits the spectra of left and right into those of the parts.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/split.h"

#include "split/center.h"

typedef struct {
  UpmixStage stage;
  const UpmixMethodClass *method;
  void *method_state;
  UpmixSplit split;
  UpmixCenterGains uhle;
  float *low_pass; /* a gain for each bin */
  double low_pass_hertz; /* that those are for, or 0 */
} Split;

/* audiocenter's defaults, at a gain of 0. The change that this makes to the
 * input is the centre, with its sign inverted. */
static const UpmixCenterSettings remove_center = {
  .mode = UPMIX_MODE_SCALE,
  .curve = UPMIX_CURVE_INVERSE,
  .gain = 0,
  .impact = 3,
  .time_constant = 0.2,
};

static void
init_voice (Split *self, UpmixBusFormat *out)
{
  UpmixSplit *split = &self->split;
  UpmixArena *arena = &self->stage.stream->arena;
  bool own = self->method->own_voice;

  split->voice_center =
      own ? upmix_stft_new_spectrum (split->stft, arena) : split->center;
  out->origin[UPMIX_PART_VOICE_CENTER] = out->origin[UPMIX_PART_CENTER];
  for (int side = 0; side < UPMIX_SIDES; side++) {
    split->voice[side] =
        own ? upmix_stft_new_spectrum (split->stft, arena) : split->center;
    out->origin[UPMIX_PART_VOICE + side] =
        own ? self->stage.in.origin[side] : out->origin[UPMIX_PART_CENTER];
  }
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Split *self = (Split *) stage;
  const UpmixSplitSettings *settings = stage->settings;
  UpmixArena *arena = &stage->stream->arena;
  UpmixStft *stft = stage->in.stft;
  UpmixSplit *split = &self->split;

  *split = (UpmixSplit){ &settings->tuning, stage->stream, stft };
  for (int side = 0; side < UPMIX_SIDES; side++) {
    split->ambience[side] = upmix_stft_new_spectrum (stft, arena);
    if (settings->with_primary)
      split->primary[side] = upmix_stft_new_spectrum (stft, arena);
    out->origin[UPMIX_PART_AMBIENCE + side] = 0;
    out->origin[UPMIX_PART_PRIMARY + side] = stage->in.origin[side];
  }
  self->method = upmix_method_find (settings->method, stage->stream->cpu);
  split->center = upmix_stft_new_spectrum (stft, arena);
  out->origin[UPMIX_PART_CENTER] =
      stage->in.origin[UPMIX_LEFT] | stage->in.origin[UPMIX_RIGHT];
  init_voice (self, out);
  out->count = UPMIX_PARTS;

  self->method_state = self->method->create (split, arena);
  self->low_pass = upmix_stage_new_scratch (stage, stft->bins);
  if (settings->uhle_center)
    self->uhle = upmix_center_gains_new (stage->stream, stft, UPMIX_SIDES);
}

/* The low-pass has the magnitude of a second-order Butterworth filter, and no
 * phase shift. It acts on the ambience itself, so the fronts keep the rest. */
static void
update (UpmixStage *stage)
{
  Split *self = (Split *) stage;
  const UpmixSplitSettings *settings = stage->settings;
  const UpmixStft *stft = stage->in.stft;
  double hertz = settings->low_pass;

  if (hertz > 0 && hertz != self->low_pass_hertz) {
    for (size_t k = 0; k < stft->bins; k++) {
      double x = (double) k * stage->stream->rate / (double) stft->size / hertz;

      self->low_pass[k] = (float) (1 / sqrt (1 + x * x * x * x));
    }
  }
  self->low_pass_hertz = hertz;
}

static void
request (UpmixStage *stage, UpmixRequest *request)
{
  UpmixSplit *split = &((Split *) stage)->split;

  split->wants_primary = request->wanted & 3u << UPMIX_PART_PRIMARY;
  split->wants_voice = request->wanted
      & (3u << UPMIX_PART_VOICE | 1u << UPMIX_PART_VOICE_CENTER);
}

static void
subtract_ambience (UpmixSplit *split)
{
  for (int side = 0; side < UPMIX_SIDES; side++) {
    const UpmixTerm terms[] = {
      { split->input[side].re, 1, 1 },
      { split->ambience[side].re, -1, -1 },
    };

    upmix_mix (split->stream->cpu, split->primary[side].re, terms, 2,
        2 * split->stft->bins);
  }
}

static void
extract_uhle_center (Split *self)
{
  UpmixSplit *split = &self->split;
  UpmixSpectrum left = split->input[0], right = split->input[1];
  const float *change = self->uhle.change;

  CALL_KERNEL (split->stream->cpu, center_gains, &self->uhle, &remove_center,
      split->input);
  for (size_t k = 0; k < split->stft->bins; k++) {
    split->center.re[k] = (left.re[k] + right.re[k]) * change[k] / -2;
    split->center.im[k] = (left.im[k] + right.im[k]) * change[k] / -2;
  }
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Split *self = (Split *) stage;
  const UpmixSplitSettings *settings = stage->settings;
  UpmixSplit *split = &self->split;

  for (int side = 0; side < UPMIX_SIDES; side++)
    split->input[side] = bus->spectrum[side];
  self->method->run (self->method_state, split);
  if (split->wants_primary && !self->method->own_primary)
    subtract_ambience (split);
  if (settings->uhle_center)
    extract_uhle_center (self);

  for (int side = 0; side < UPMIX_SIDES; side++) {
    UpmixSpectrum ambience = split->ambience[side];

    if (settings->low_pass > 0)
      upmix_stft_weigh (split->stft, ambience, ambience, self->low_pass);
    bus->spectrum[UPMIX_PART_AMBIENCE + side] = ambience;
    bus->spectrum[UPMIX_PART_PRIMARY + side] = split->primary[side];
    bus->spectrum[UPMIX_PART_VOICE + side] = split->voice[side];
  }
  bus->spectrum[UPMIX_PART_CENTER] = split->center;
  bus->spectrum[UPMIX_PART_VOICE_CENTER] = split->voice_center;
}

const UpmixStageClass upmix_split_stage = {
  .size = sizeof (Split),
  .init = init,
  .update = update,
  .request = request,
  .run = run,
};
