/* A passage: the frames with a voice within some seconds, and their features.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/intelligibility/measures.h"

/* Those of section 4.2 of the paper, and ours: the odds, the modulation and the
 * glimpses. None depends on the level. docs/intelligibility.md defines them. */
enum {
  UPMIX_FEATURE_VOICE_RATIO,
  UPMIX_FEATURE_HARMONIC_RATIO,
  UPMIX_FEATURE_HIGH_ENERGY,
  UPMIX_FEATURE_HIGH_CONTENT,
  UPMIX_FEATURE_SUBBAND_DEVIATION,
  UPMIX_FEATURE_CENTROID_DEVIATION,
  UPMIX_FEATURE_TEMPO,
  UPMIX_FEATURE_EVENT_DENSITY,
  UPMIX_FEATURE_ODDS,
  UPMIX_FEATURE_MODULATION,
  UPMIX_FEATURE_GLIMPSES,
  UPMIX_FEATURE_CEPSTRUM = UPMIX_FEATURE_GLIMPSES + UPMIX_GLIMPSE_RANGES,
  UPMIX_FEATURE_DELTAS = UPMIX_FEATURE_CEPSTRUM + UPMIX_CEPSTRAL_COEFFICIENTS,
  UPMIX_FEATURES = UPMIX_FEATURE_DELTAS + UPMIX_CEPSTRAL_COEFFICIENTS
};

/* All zeros is one that has yet to begin. Times are in seconds. */
typedef struct {
  double length, voice_time, pause; /* since the last frame with a voice */
  float evidence; /* the strongest */
  float tempo; /* the latest */
  double sum[UPMIX_MEASURES]; /* over time */
} UpmixPassage;

/* Adds a frame that stands for so much time. Returns whether the passage ends
 * with it. */
bool upmix_passage_add (
    UpmixPassage *self, const UpmixMeasures *frame, double time);
/* Whether there is enough evidence that its frames hold a voice. */
bool upmix_passage_has_voice (const UpmixPassage *self);
/* Only for a passage that has a voice. */
void upmix_passage_features (
    const UpmixPassage *self, double features[UPMIX_FEATURES]);

/* A ratio of powers in dB, from -60 to 60. */
double upmix_passage_ratio (double power, double other);
