/* How far all but the voice has to be lowered, to keep that above it.
 *
 * It compares two long means: that of the voice while someone speaks, and that
 * of the rest. So the cut follows the scene and not the syllables. It is held
 * through the pauses of a sentence, and the rest then comes back slowly.
 *
 * The estimate takes a share g of each bin, and leaves 1 - g. So v r is the sum
 * of g (1 - g) times the bins' powers. That is how much of the true voice is in
 * r, and of the true rest in v. And v v / (v v + v r) is the mean of g within
 * the voice, which tells how sure the estimate is. It comes near 1 for speech,
 * even far below the music, and seldom does for an instrument.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "blocks/ducker.h"

/* A syllable has this share of the power, and is so sure: to begin speech, and
 * to go on with it. */
#define LEAST_SHARE 0.08
#define SURE_TO_BEGIN 0.84
#define SURE_TO_GO_ON 0.65
/* The full cut takes this much sureness beyond the first, times seconds. So an
 * instrument that barely passes for a voice gets only a shallow cut. */
#define FULL_EVIDENCE 0.007
/* And it takes at least this long, as the attack of a note is often taken for a
 * voice, above all out of silence. */
#define LEAST_EVIDENCE_TIME 0.3

/* In seconds. After a syllable, for so long the word counts as going on, and
 * for so long the sentence does. */
#define WORD_TIME 0.2
#define HOLD_TIME 1.0
/* Of the means. */
#define SYLLABLE_TIME 0.06
#define VOICE_TIME 2.0
#define REST_TIME 1.0
/* Of the cut: as it deepens, as it eases under speech, and after that. */
#define ATTACK_TIME 0.2
#define EASING_TIME 1.0
#define RELEASE_TIME 0.6

/* In dB. What has leaked into the voice cannot be lowered, and making up for it
 * helps only so far. */
#define DEEPEST_CUT 20
#define MOST_FOR_LEAKAGE 4

#define SILENCE 1e-14

static void
smooth (double *mean, double value, double step)
{
  *mean += step * (value - *mean);
}

static void
observe (UpmixDucker *self, UpmixDuckerInput input, double time)
{
  UpmixDuckerInput *now = &self->now;
  double step = upmix_smoothing (time, SYLLABLE_TIME), share, sureness;

  smooth (&now->voice, input.voice, step);
  smooth (&now->rest, input.rest, step);
  smooth (&now->both, input.both, step);
  share = now->voice / (now->voice + now->rest + SILENCE);
  sureness = now->voice / (now->voice + fmax (now->both, 0) + SILENCE);
  if (share > LEAST_SHARE
      && sureness > (self->hold > 0 ? SURE_TO_GO_ON : SURE_TO_BEGIN)) {
    self->hold = HOLD_TIME;
    self->evidence += time
        * fmin (fmax (sureness - SURE_TO_BEGIN, 0) / FULL_EVIDENCE,
            1 / LEAST_EVIDENCE_TIME);
  } else {
    self->hold = fmax (self->hold - time, 0);
  }
  self->evidence = self->hold > 0 ? fmin (self->evidence, 1) : 0;

  step = self->hold > HOLD_TIME - WORD_TIME ? upmix_smoothing (time, VOICE_TIME)
                                            : 0;
  smooth (&self->sums.voice, input.voice, step);
  smooth (&self->sums.both, input.both, step);
  smooth (&self->voice_weight, 1, step);
  /* Under a loud syllable, r is largely what the estimate has missed of the
   * voice. So the rest is measured mostly between them. */
  step = upmix_smoothing (time, REST_TIME) * (1 - share);
  smooth (&self->sums.rest, input.rest + fmax (input.both, 0), step);
  smooth (&self->rest_weight, 1, step);
}

/* With the shares m of the voice in r and l of the rest in v, a gain g on r
 * leaves the voice at gain (1 - m) + g m, and the rest at gain l + g (1 - l).
 * This solves for the g at which the first is `needed` times the second. */
static double
needed_cut (const UpmixDucker *self, double ratio, double gain)
{
  double both = fmax (self->sums.both, 0) / self->voice_weight;
  double voice = self->sums.voice / self->voice_weight + both;
  double rest = self->sums.rest / self->rest_weight + SILENCE;
  double needed = upmix_from_db (ratio) * sqrt (rest / voice);
  double m = both / voice, l = fmin (both / rest, 0.5);
  double least = gain / needed * upmix_from_db (-MOST_FOR_LEAKAGE), g;

  if (needed <= gain)
    return 0;
  g = gain * (1 - m - needed * l) / fmax (needed * (1 - l) - m, 1e-6);
  return upmix_clamp ((float) (-20 * log10 (fmax (g, least))), 0, DEEPEST_CUT);
}

void
upmix_ducker_step (UpmixDucker *self, UpmixDuckerInput input, double ratio,
    double gain, double time)
{
  double needed = 0, slowness = RELEASE_TIME;

  observe (self, input, time);
  if (ratio > 0 && self->hold > 0 && self->sums.voice > 0) {
    needed = self->evidence * needed_cut (self, ratio, gain);
    slowness = needed > self->cut ? ATTACK_TIME : EASING_TIME;
  }
  self->cut += (float) (needed - self->cut) * upmix_smoothing (time, slowness);
  if (needed == 0 && self->cut < 0.01f)
    self->cut = 0;
}
