/* The stage that finds stereo in a surround stream. It gives the upmix while
 * only left and right sound, and the input itself otherwise.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

typedef struct {
  float threshold; /* the RMS level above which a channel sounds, as a factor */
  double hold; /* seconds of stereo before the upmix starts */
  double fade; /* seconds for the upmix to come in */
  bool enabled;
  /* Real surround goes through the chain as well. The stage then only hands up
   * the upmix's share in the request, as a float. */
  bool processes;
} UpmixDetectorSettings;

/* It is needed only for input with more than two channels, which must be those
 * of the output unless they are processed. */
extern const UpmixStageClass upmix_detector_stage;

bool upmix_detector_found_stereo (const UpmixStage *stage);
