/* The stage that adds the bass to the LFE channel.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

typedef struct {
  UpmixLfe mode;
  double cutoff; /* in Hz */
  float gain; /* of the bass in the LFE channel, as a factor */
  bool discrete_surrounds; /* they are the input's own, and not an upmix */
} UpmixBassSettings;

extern const UpmixStageClass upmix_bass_stage;
