/* The network of method=neural.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "nn/model.h"

#define USUAL_HOP_TIME (1024 / 48000.0)

enum {
  BANDS = 48, /* the model's positions */
  BAND_FEATURES = 29, /* its input */
  BIN_FEATURES = 12, /* of which the last is 1 */
};

/* The gains that are found for each bin: see neural.c. For each gain, the
 * network gives a band's coefficient for each of BIN_FEATURES. */
enum {
  GAIN_INPUT,
  GAIN_FAST_RESIDUAL,
  GAIN_SLOW_RESIDUAL,
  GAIN_NOT_CENTER,
  AMBIENCE_GAINS
};
enum {
  GAIN_VOICE,
  GAIN_CANCEL,
  VOICE_GAINS
};

/* The rows of its table. */
enum {
  LAYER_FEATURES,
  LAYER_EMBEDDING,
  LAYER_NEIGHBOURS,
  LAYER_SUMMARY,
  LAYER_FLAT_SUMMARY,
  LAYER_MEAN,
  LAYER_GLOBAL,
  LAYER_GLOBAL_GATE,
  LAYER_GLOBAL_CANDIDATE,
  LAYER_GLOBAL_STATE,
  LAYER_COMMON_CONTEXT,
  LAYER_FLAT_CONTEXT,
  LAYER_CONTEXT,
  LAYER_WIDE_CONTEXT,
  LAYER_BAND,
  LAYER_BAND_GATE,
  LAYER_BAND_CANDIDATE,
  LAYER_BAND_STATE,
  LAYER_HIDDEN,
  LAYER_AMBIENCE_GAINS,
  LAYER_VOICE_GAINS, /* last, so that it can be left out */
};

extern const UpmixModel upmix_neural_model;
