/* The stage that scores each passage, and adds the scores up.
 *
 * A score is a share of words, so that of a longer time is the mean of its
 * passages' scores, by their time with a voice. Features of the whole time
 * would let a loud scene hide a buried one. The total has passages of its own,
 * and so does not depend on when the intervals are read.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/rating.h"

#include "chains/intelligibility/model.h"
#include "chains/intelligibility/voice.h"

/* The scores at which the paper divides its classes. */
#define MODERATE_FROM 0.33
#define HIGH_ABOVE 0.66
/* Beyond the usual seconds without a voice, so many more ask for another unit
 * of evidence. One clear sentence gives the most that is ever asked. */
#define USUAL_PAUSE 10.0
#define TIME_A_STEP 30.0
#define SURE_EVIDENCE 3.5
/* In dB. What is taken from music for a voice is hardly ever further above the
 * rest, so each dB beyond counts as a unit of evidence. */
#define FALSE_RATIO 4

/* Times are in seconds, so that a tally can go on at another rate. */
typedef struct {
  UpmixPassage passage; /* the open one */
  double duration;
  /* Of the passages that have ended. */
  double voice_time, scores, voice, rest, evidence;
} Tally;

typedef struct {
  Tally interval, total;
  double overshoot; /* of the last interval, which the next makes up for */
} State;

typedef struct {
  UpmixStage stage;
  UpmixMeasurer measurer;
  State *state;
} Rating;

static void
end_passage (Tally *tally)
{
  const UpmixPassage *passage = &tally->passage;
  double features[UPMIX_FEATURES];

  if (upmix_passage_has_voice (passage)) {
    upmix_passage_features (passage, features);
    tally->voice_time += passage->voice_time;
    tally->scores += passage->voice_time * upmix_model_score (features);
    tally->voice += passage->sum[UPMIX_MEASURE_VOICE];
    tally->rest += passage->sum[UPMIX_MEASURE_REST];
    tally->evidence = fmax (tally->evidence,
        passage->evidence
            + fmax (features[UPMIX_FEATURE_VOICE_RATIO] - FALSE_RATIO, 0));
  }
  tally->passage = (UpmixPassage){ 0 };
}

static void
add (Tally *tally, const UpmixMeasures *frame, double time)
{
  tally->duration += time;
  if (upmix_passage_add (&tally->passage, frame, time))
    end_passage (tally);
}

/* Over minutes, some instrument will pass for a voice. So the longer the time
 * without one, the stronger the best evidence has to be. */
static bool
has_voice (const Tally *tally)
{
  double without = tally->duration - tally->voice_time;

  return tally->voice_time > 0
      && tally->evidence
      >= fmin ((without - USUAL_PAUSE) / TIME_A_STEP, SURE_EVIDENCE);
}

static UpmixIntelligibility
result_of (Tally tally)
{
  UpmixIntelligibility result = { tally.duration, .score = NAN,
    .voice_to_accompaniment = NAN };

  end_passage (&tally);
  if (!has_voice (&tally))
    return result;
  result.voice_share = fmin (tally.voice_time / tally.duration, 1);
  result.score = tally.scores / tally.voice_time;
  result.voice_to_accompaniment = upmix_passage_ratio (tally.voice, tally.rest);
  result.rating = result.score > HIGH_ABOVE ? UPMIX_RATING_HIGH
      : result.score >= MODERATE_FROM       ? UPMIX_RATING_MODERATE
                                            : UPMIX_RATING_LOW;
  return result;
}

bool
upmix_rating_read (UpmixStage *stage, double interval, bool at_once,
    UpmixIntelligibility *result)
{
  State *state = ((Rating *) stage)->state;
  double beyond = state->interval.duration + state->overshoot - interval;

  /* Half a sample makes up for the rounding in the sum of the hops. */
  if (state->interval.duration == 0
      || (beyond < -0.5 / stage->stream->rate && !at_once))
    return false;
  *result = result_of (state->interval);
  state->interval = (Tally){ 0 };
  state->overshoot = at_once || beyond >= stage->stream->hop_time ? 0 : beyond;
  return true;
}

void
upmix_rating_read_total (const UpmixStage *stage, UpmixIntelligibility *result)
{
  *result = result_of (((const Rating *) stage)->state->total);
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Rating *self = (Rating *) stage;

  upmix_measurer_init (&self->measurer, stage->stream, stage->in.stft);
  self->state = upmix_arena_alloc (
      &stage->stream->arena, UPMIX_UNTIL_RESET, sizeof (State));
  out->count = 0;
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Rating *self = (Rating *) stage;
  double time = (double) stage->stream->valid / stage->stream->rate;
  UpmixMeasures frame;

  upmix_measurer_run (&self->measurer, bus->spectrum + UPMIX_SPECTRA_MIX,
      bus->spectrum + UPMIX_SPECTRA_VOICE, bus->meta, &frame);
  add (&self->state->interval, &frame, time);
  add (&self->state->total, &frame, time);
}

static void
clear (UpmixStage *stage)
{
  upmix_measurer_clear (&((Rating *) stage)->measurer);
}

const UpmixStageClass upmix_rating_stage = {
  .size = sizeof (Rating),
  .init = init,
  .run = run,
  .clear = clear,
};
