/* What can be done to the surround pair: decorrelation and delay.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "mixer/delay.h"
#include "mixer/stage.h"

#define UPMIX_MAX_REAR_DELAY 0.05
#define UPMIX_DECORRELATOR_STAGES 3

typedef struct {
  UpmixGlide glide;
  float peak[2], mean_peak[2];
  bool started;
  double ringing; /* seconds for which the decorrelator may still sound */
  size_t delay; /* in frames */
} UpmixRearsState;

typedef struct {
  UpmixRearsState *state;
  UpmixLine all_pass[2][UPMIX_DECORRELATOR_STAGES];
  UpmixLine past[2];
} UpmixRears;

void upmix_rears_init (UpmixRears *rears, UpmixStage *stage);
void upmix_rears_run (UpmixRears *rears, UpmixStage *stage);
