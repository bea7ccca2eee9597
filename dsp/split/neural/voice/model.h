/* The network that finds the voice.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "nn/model.h"

/* Its positions are the groups of bands. Each feature and each gain takes a
 * channel for each band of a group. */
#define VOICE_FEATURES 8

/* Its last layer has the logits of these gains: see voice.c. */
enum {
  VOICE_GAIN_MID,
  VOICE_GAIN_CANCEL,
  VOICE_GAIN_SIDE,
  VOICE_GAINS
};

extern const UpmixModel upmix_voice_model;
