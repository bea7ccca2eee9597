/* Finds stereo in a surround stream, and fades between the two.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "mixer/stage.h"

typedef struct {
  double quiet; /* seconds for which only left and right have sounded */
  bool stereo;
  float from, to; /* the upmix's share at the ends of this hop */
} UpmixDetector;

/* Returns whether this hop needs the upmix. */
bool upmix_detector_run (UpmixDetector *detector, const UpmixStage *stage);
/* Blends the input into the finished upmix, and sets the output to that. */
void upmix_detector_blend (const UpmixDetector *detector, UpmixStage *stage);
