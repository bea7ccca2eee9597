/* The stage that fills the LFE channel.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

typedef struct {
  UpmixLfe mode;
  double cutoff; /* in Hz */
  float gain; /* of the LFE channel, as a factor */
} UpmixBassSettings;

extern const UpmixStageClass upmix_bass_stage;
