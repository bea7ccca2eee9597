/* The stage that decorrelates and delays the surrounds and heights.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

#define UPMIX_MAX_REAR_DELAY 0.05

typedef struct {
  bool decorrelate;
  double delay; /* in seconds, up to UPMIX_MAX_REAR_DELAY */
} UpmixRearsSettings;

extern const UpmixStageClass upmix_rears_stage;
