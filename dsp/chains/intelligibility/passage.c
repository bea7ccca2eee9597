/* A passage: the frames with a voice within some seconds, and their features.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/intelligibility/passage.h"

/* In seconds. The paper's excerpts last from 3 to 16. */
#define LONGEST 10.0
#define LONGEST_PAUSE 2.0
/* What came before a passage counts towards its evidence, or a short interval
 * could never have enough. But for each second up to this, it needs that much
 * of its own, or the music after a voice would get a score. */
#define LEAST_EVIDENCE 0.2f
#define OWN_EVIDENCE_TIME 1.0

bool
upmix_passage_add (UpmixPassage *self, const UpmixMeasures *frame, double time)
{
  if (frame->may_be_voice) {
    for (int i = 0; i < UPMIX_MEASURES; i++)
      self->sum[i] += time * frame->value[i];
    self->voice_time += time;
    self->pause = 0;
    self->evidence = fmaxf (self->evidence, frame->evidence);
    self->tempo = frame->tempo;
  } else if (self->voice_time > 0) {
    self->pause += time;
  } else {
    return false;
  }
  self->length += time;
  return self->length >= LONGEST || self->pause >= LONGEST_PAUSE;
}

bool
upmix_passage_has_voice (const UpmixPassage *self)
{
  return self->evidence >= LEAST_EVIDENCE
      && self->sum[UPMIX_MEASURE_EVIDENCE]
      > LEAST_EVIDENCE * fmin (self->length / OWN_EVIDENCE_TIME, 1);
}

static double
quotient (double a, double b)
{
  return b > 0 ? a / b : 0;
}

double
upmix_passage_ratio (double power, double other)
{
  return 10 * log10 (fmax (quotient (power, fmax (other, 1e-6 * power)), 1e-6));
}

static double
deviation (double sum, double squares, double weight)
{
  double mean = quotient (sum, weight);

  return sqrt (fmax (quotient (squares, weight) - mean * mean, 0));
}

void
upmix_passage_features (
    const UpmixPassage *self, double features[UPMIX_FEATURES])
{
  const double *sum = self->sum, time = self->voice_time;
  double magnitude = sum[UPMIX_MEASURE_MAGNITUDE];
  double subband = sum[UPMIX_MEASURE_SUBBAND_POWER];

  features[UPMIX_FEATURE_VOICE_RATIO] =
      upmix_passage_ratio (sum[UPMIX_MEASURE_VOICE], sum[UPMIX_MEASURE_REST]);
  features[UPMIX_FEATURE_HARMONIC_RATIO] = upmix_passage_ratio (
      sum[UPMIX_MEASURE_HARMONIC], sum[UPMIX_MEASURE_RESIDUAL]);
  features[UPMIX_FEATURE_HIGH_ENERGY] =
      quotient (sum[UPMIX_MEASURE_HIGH_MAGNITUDE], magnitude);
  features[UPMIX_FEATURE_HIGH_CONTENT] =
      sqrt (quotient (sum[UPMIX_MEASURE_HIGH_CONTENT], magnitude));
  features[UPMIX_FEATURE_SUBBAND_DEVIATION] = quotient (
      deviation (subband, sum[UPMIX_MEASURE_SUBBAND_POWER_SQUARED], time),
      subband / time);
  features[UPMIX_FEATURE_CENTROID_DEVIATION] =
      deviation (sum[UPMIX_MEASURE_CENTROID],
          sum[UPMIX_MEASURE_CENTROID_SQUARED], sum[UPMIX_MEASURE_HAS_CENTROID]);
  features[UPMIX_FEATURE_TEMPO] = self->tempo;
  features[UPMIX_FEATURE_EVENT_DENSITY] = sum[UPMIX_MEASURE_ONSETS] / time;
  features[UPMIX_FEATURE_ODDS] = sum[UPMIX_MEASURE_ODDS] / time;
  features[UPMIX_FEATURE_MODULATION] =
      sqrt (sum[UPMIX_MEASURE_MODULATION] / time);
  for (int i = 0; i < UPMIX_GLIMPSE_RANGES; i++)
    features[UPMIX_FEATURE_GLIMPSES + i] =
        sum[UPMIX_MEASURE_GLIMPSES + i] / time;
  for (int i = 0; i < UPMIX_CEPSTRAL_COEFFICIENTS; i++) {
    features[UPMIX_FEATURE_CEPSTRUM + i] =
        sum[UPMIX_MEASURE_CEPSTRUM + i] / time;
    features[UPMIX_FEATURE_DELTAS + i] = sum[UPMIX_MEASURE_DELTAS + i] / time;
  }
}
