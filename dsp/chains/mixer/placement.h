/* How much of each part each speaker gets.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "layout/matrix.h"
#include "layout/speakers.h"

/* As in UpmixConfig, but the gains are factors. */
typedef struct {
  UpmixOutput output;
  bool voice_in_center; /* in place of all centred sound */
  double surround, center, width;
  float front_gain, center_gain, rear_gain, ambience_gain, dialogue_gain;
} UpmixPlacement;

/* The matrix's signals are the parts of split.h. The speakers must include the
 * fronts. Of more than two input channels, the first two are upmixed. */
void upmix_placement_fill_matrix (const UpmixPlacement *placement,
    const UpmixChannelMap *speakers, int inputs, UpmixMatrix *matrix);
