/* The voice in the three fronts of surround input.
 *
 * The centre channel gets a method of its own, as the mid of a pair, because
 * the speech is much clearer there than in a downmix. If the centre has some of
 * the sound of left and right, the side of that pair has some too, which shows
 * the network what to cancel.
 *
 * Left and right hold most of the music, so the voice that is found in them is
 * much less sure. With v the centre's voice, each has b v for some slow gain b,
 * which is found by regression. What is found beyond that counts only if it is
 * about as loud as v has lately been, and so is another talker. Otherwise it is
 * the first one's room, or an instrument.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/dialogue.h"

#include "base/signal.h"

#define LARGEST_SIDE 0.15f /* as a gain on left and right */
#define REGRESSION_TIME 1.0 /* seconds */
/* A smaller b is mostly the music that has leaked into v. */
#define LEAST_GAIN 0.15f
#define LARGEST_GAIN 2
#define PEAK_TIME 0.5 /* seconds */
/* The power of another talker, against that of v, which counts half. */
#define OTHER_TALKER 0.5

struct UpmixDialogueState {
  double sum_power, shared; /* means of (L + R)^2, and of C (L + R) */
  double power, cross[2]; /* means of v v, and of v times left and right */
  double peak, other_peak; /* the powers of v and of the rest, falling slowly */
};

void
upmix_dialogue_init (
    UpmixDialogue *self, const UpmixPair *fronts, UpmixStream *stream)
{
  UpmixStft *stft = fronts->split.stft;

  self->voice = upmix_stft_new_spectrum (stft, &stream->arena);
  if (!fronts->method->own_voice)
    return;
  upmix_pair_init (
      &self->pair, fronts->method, fronts->split.settings, stream, stft, false);
  self->pair.split.wants_voice = self->pair.split.only_voice = true;
  for (int side = 0; side < 2; side++)
    self->scratch[side] = upmix_stft_new_spectrum (stft, &stream->arena);
  self->state =
      upmix_arena_alloc (&stream->arena, UPMIX_UNTIL_END, sizeof *self->state);
}

/* out = a x + b y */
static void
combine (const UpmixSplit *split, UpmixSpectrum out, float a, UpmixSpectrum x,
    float b, UpmixSpectrum y)
{
  const UpmixTerm terms[] = { { x.re, a, a }, { y.re, b, b } };

  upmix_mix (split->stream->cpu, out.re, terms, 2, 2 * split->stft->bins);
}

static double
power_of (const UpmixSplit *split, UpmixSpectrum x)
{
  return upmix_energy (split->stream->cpu, x.re, 2 * split->stft->bins);
}

static double
product_of (const UpmixSplit *split, UpmixSpectrum x, UpmixSpectrum y)
{
  float sum = 0;

  for (size_t k = 0; k < 2 * split->stft->bins; k++)
    sum += x.re[k] * y.re[k];
  return sum;
}

/* The gain at which the centre has the sum of left and right. Each frame counts
 * alike, or the loud speech would hide that. */
static float
find_shared (UpmixDialogue *self, const UpmixSplit *fronts,
    UpmixSpectrum center, UpmixSpectrum sum)
{
  UpmixDialogueState *state = self->state;
  float step = upmix_smoothing (fronts->stream->hop_time, REGRESSION_TIME);
  double power = power_of (fronts, sum);
  double weight = 1 / (power + power_of (fronts, center) + 1e-30);

  state->sum_power += step * (weight * power - state->sum_power);
  state->shared +=
      step * (weight * product_of (fronts, center, sum) - state->shared);
  return (float) (state->shared / (state->sum_power + 1e-30));
}

static void
find_center_voice (
    UpmixDialogue *self, UpmixSpectrum center, const UpmixSplit *fronts)
{
  UpmixSpectrum *pair = self->scratch, *voice = self->pair.split.voice;
  float side;

  combine (fronts, pair[1], 1, fronts->input[0], 1, fronts->input[1]);
  side = upmix_clamp (
      find_shared (self, fronts, center, pair[1]), -LARGEST_SIDE, LARGEST_SIDE);
  combine (fronts, pair[0], 1, center, side, pair[1]);
  combine (fronts, pair[1], 1, center, -side, pair[1]);
  upmix_pair_run (&self->pair, pair);
  combine (fronts, self->voice, 0.5f, voice[0], 0.5f, voice[1]);
}

/* Gives each side's b. */
static void
regress (UpmixDialogue *self, const UpmixSplit *fronts, float gains[2])
{
  UpmixDialogueState *state = self->state;
  float step = upmix_smoothing (fronts->stream->hop_time, REGRESSION_TIME);

  state->power += step * (power_of (fronts, self->voice) - state->power);
  for (int side = 0; side < 2; side++) {
    double cross = product_of (fronts, self->voice, fronts->input[side]);
    float b;

    state->cross[side] += step * (cross - state->cross[side]);
    b = upmix_clamp (
        (float) (state->cross[side] / (state->power + 1e-30)), 0, LARGEST_GAIN);
    gains[side] = b * b * b / (b * b + LEAST_GAIN * LEAST_GAIN);
  }
}

/* How far the voice that is left in the fronts counts, from 0 to 1. */
static float
trust_fronts (UpmixDialogue *self, const UpmixSplit *fronts)
{
  UpmixDialogueState *state = self->state;
  double fall = 1 - upmix_smoothing (fronts->stream->hop_time, PEAK_TIME);
  double other =
      power_of (fronts, fronts->voice[0]) + power_of (fronts, fronts->voice[1]);

  state->peak = fmax (power_of (fronts, self->voice), fall * state->peak);
  state->other_peak = fmax (other, fall * state->other_peak);
  return (float) (1
      / (1
          + pow (OTHER_TALKER * state->peak / (state->other_peak + 1e-30), 3)));
}

void
upmix_dialogue_run (
    UpmixDialogue *self, UpmixSpectrum center, UpmixSplit *fronts)
{
  float gains[2], trust;

  /* A method that knows no voice takes all centred sound for one. */
  if (!self->pair.method) {
    combine (fronts, self->voice, 1, center, 0, center);
    return;
  }
  find_center_voice (self, center, fronts);
  regress (self, fronts, gains);
  for (int side = 0; side < 2; side++)
    combine (fronts, fronts->voice[side], 1, fronts->voice[side], -gains[side],
        self->voice);
  trust = trust_fronts (self, fronts);
  for (int side = 0; side < 2; side++)
    combine (fronts, fronts->voice[side], trust, fronts->voice[side],
        gains[side], self->voice);
  combine (fronts, fronts->voice_center, trust, fronts->voice_center,
      (1 - trust) * fminf (gains[0], gains[1]), self->voice);
}
