/* The stage that lowers all but the voice, while someone speaks.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/mixer/placement.h"
#include "chains/stage.h"

typedef struct {
  double ratio; /* of the voice's loudness to the rest's in LU, or 0 for off */
  UpmixPlacement placement; /* derived by the chain */
} UpmixDuckingSettings;

/* It needs the signals that the matrix mixed, and speakers that no stage has
 * changed since. It reads the detector's share from the request. */
extern const UpmixStageClass upmix_ducking_stage;

/* The deepest cut in dB since the last reading. */
double upmix_ducking_read (UpmixStage *stage);
