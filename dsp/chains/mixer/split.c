/* The stage that splits the input's spectra into those of the parts.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/split.h"

#include "chains/mixer/dialogue.h"
#include "chains/mixer/heights.h"
#include "split/center.h"

#define VOICE_PARTS upmix_signals (UPMIX_PART_VOICE, UPMIX_SIDES + 1)
#define CENTER_VOICE upmix_signals (UPMIX_PART_CENTER_CHANNEL_VOICE, 1)

typedef struct {
  UpmixStage stage;
  UpmixPair pair[UPMIX_PAIRS]; /* without a method if the input lacks it */
  UpmixHeights heights[UPMIX_PAIRS];
  UpmixDialogue dialogue; /* if the input has a centre channel */
  UpmixCenterGains uhle;
  float *low_pass; /* a gain for each bin */
  double low_pass_hertz; /* that those are for, or 0 */
  UpmixSignals wanted;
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
describe_parts (const Split *self, UpmixBusFormat *out)
{
  const UpmixSplitSettings *settings = self->stage.settings;
  const unsigned *input = self->stage.in.origin;
  bool surround = upmix_wiring_is_surround (&settings->wiring);
  bool own_voice = self->pair[UPMIX_PAIR_FRONT].method->own_voice;
  unsigned both = input[UPMIX_LEFT] | input[UPMIX_RIGHT];

  memset (out->origin, 0, sizeof out->origin);
  out->origin[UPMIX_PART_CENTER] = out->origin[UPMIX_PART_VOICE_CENTER] = both;
  for (int side = 0; side < UPMIX_SIDES; side++) {
    out->origin[UPMIX_PART_PRIMARY + side] = input[side];
    out->origin[UPMIX_PART_VOICE + side] = own_voice ? input[side] : both;
  }
  if (surround) {
    out->origin[UPMIX_PART_CENTER_CHANNEL_VOICE] = input[UPMIX_INPUT_CENTER];
    for (int side = 0; side < UPMIX_SIDES; side++)
      out->origin[UPMIX_PART_BACK_CENTER] |=
          input[UPMIX_PAIR_BACK * UPMIX_SIDES + side];
  }
  out->count = surround ? UPMIX_SURROUND_SPECTRA : UPMIX_STEREO_SPECTRA;
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Split *self = (Split *) stage;
  const UpmixSplitSettings *settings = stage->settings;
  const UpmixWiring *wiring = &settings->wiring;
  UpmixStream *stream = stage->stream;
  UpmixStft *stft = stage->in.stft;
  const UpmixMethodClass *method =
      upmix_method_find (settings->method, stream->cpu);

  for (int p = 0; p < UPMIX_PAIRS; p++) {
    bool front = p == UPMIX_PAIR_FRONT;

    if (front || wiring->pair[p])
      upmix_pair_init (&self->pair[p], method, &settings->tuning, stream, stft,
          front && settings->with_primary);
    if (wiring->above[p])
      CALL_KERNEL (stream->cpu, heights_init, &self->heights[p], stream, stft);
  }
  if (wiring->in.mask & UPMIX_SPEAKER_CENTER)
    upmix_dialogue_init (
        &self->dialogue, &self->pair[UPMIX_PAIR_FRONT], stream);
  self->low_pass = upmix_stage_new_scratch (stage, stft->bins);
  if (settings->uhle_center)
    self->uhle = upmix_center_gains_new (stream, stft, UPMIX_SIDES);
  describe_parts (self, out);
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

/* Those of a pair's parts that are wanted. */
static UpmixSignals
wanted_of (const Split *self, int pair)
{
  UpmixPairParts parts = upmix_pair_parts (pair);
  UpmixSignals own = upmix_signals (parts.ambience, UPMIX_SIDES)
      | upmix_signals (parts.center, 1)
      | upmix_signals (parts.height, UPMIX_SIDES);

  if (pair == UPMIX_PAIR_FRONT)
    own |= VOICE_PARTS | upmix_signals (UPMIX_PART_PRIMARY, UPMIX_SIDES);
  return self->wanted & own;
}

static void
request (UpmixStage *stage, UpmixRequest *request)
{
  Split *self = (Split *) stage;

  self->wanted = request->wanted;
  /* The voice in the centre channel and that in the fronts depend on each
   * other. */
  if (self->dialogue.voice.re && self->wanted & (VOICE_PARTS | CENTER_VOICE))
    self->wanted |= VOICE_PARTS | CENTER_VOICE;
  for (int p = 0; p < UPMIX_PAIRS; p++)
    if (!wanted_of (self, p))
      request->unread |= upmix_signals (p * UPMIX_SIDES, UPMIX_SIDES);
  if (!(self->wanted & CENTER_VOICE))
    request->unread |= upmix_signals (UPMIX_INPUT_CENTER, 1);
}

static void
extract_uhle_center (Split *self)
{
  UpmixSplit *split = &self->pair[UPMIX_PAIR_FRONT].split;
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
split_pair (Split *self, int p, const UpmixSpectrum input[2])
{
  const UpmixSplitSettings *settings = self->stage.settings;
  UpmixSplit *split = &self->pair[p].split;
  UpmixSignals wanted = wanted_of (self, p);
  bool front = p == UPMIX_PAIR_FRONT, lifts;

  split->only_voice = !(wanted & ~VOICE_PARTS);
  lifts = settings->wiring.above[p] && !split->only_voice;
  split->wants_voice = lifts || wanted & VOICE_PARTS;
  split->wants_primary =
      wanted & upmix_signals (UPMIX_PART_PRIMARY, UPMIX_SIDES);
  upmix_pair_run (&self->pair[p], input);

  if (front && settings->uhle_center)
    extract_uhle_center (self);
  for (int side = 0; side < UPMIX_SIDES && front && settings->low_pass > 0;
       side++)
    upmix_stft_weigh (split->stft, split->ambience[side], split->ambience[side],
        self->low_pass);
  if (lifts)
    CALL_KERNEL (
        split->stream->cpu, lift, &self->heights[p], split, settings->height);
}

static void
give_parts (Split *self, UpmixBus *bus)
{
  UpmixSplit *front = &self->pair[UPMIX_PAIR_FRONT].split;

  for (int p = 0; p < UPMIX_PAIRS; p++) {
    UpmixPairParts parts = upmix_pair_parts (p);

    for (int side = 0; side < UPMIX_SIDES; side++) {
      bus->spectrum[parts.ambience + side] = self->pair[p].split.ambience[side];
      bus->spectrum[parts.height + side] = self->heights[p].lifted[side];
    }
    bus->spectrum[parts.center] = self->pair[p].split.center;
  }
  for (int side = 0; side < UPMIX_SIDES; side++) {
    bus->spectrum[UPMIX_PART_PRIMARY + side] = front->primary[side];
    bus->spectrum[UPMIX_PART_VOICE + side] = front->voice[side];
  }
  bus->spectrum[UPMIX_PART_VOICE_CENTER] = front->voice_center;
  bus->spectrum[UPMIX_PART_CENTER_CHANNEL_VOICE] = self->dialogue.voice;
  bus->meta = front->input;
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Split *self = (Split *) stage;

  for (int p = 0; p < UPMIX_PAIRS; p++)
    if (wanted_of (self, p))
      split_pair (self, p, &bus->spectrum[p * UPMIX_SIDES]);
  if (self->wanted & CENTER_VOICE)
    upmix_dialogue_run (&self->dialogue, bus->spectrum[UPMIX_INPUT_CENTER],
        &self->pair[UPMIX_PAIR_FRONT].split);
  give_parts (self, bus);
}

const UpmixStageClass upmix_split_stage = {
  .size = sizeof (Split),
  .init = init,
  .update = update,
  .request = request,
  .run = run,
};
