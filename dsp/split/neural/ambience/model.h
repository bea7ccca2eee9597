/* The network that finds the ambience and the centre.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "nn/model.h"

/* The channels of its first layer. Its positions are the slots of the bands. */
#define AMBIENCE_FEATURES 32

/* Its last layer has the logits of these gains, over AMBIENCE_LOGIT_SCALE: see
 * ambience.c. */
enum {
  AMBIENCE_GAIN_INPUT,
  AMBIENCE_GAIN_SLOW,
  AMBIENCE_GAIN_SIDE,
  AMBIENCE_GAIN_FAST,
  AMBIENCE_GAIN_NOT_CENTER,
  AMBIENCE_GAINS
};

#define AMBIENCE_LOGIT_SCALE 4

extern const UpmixModel upmix_ambience_model;
