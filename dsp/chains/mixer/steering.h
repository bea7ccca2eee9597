/* The stage that moves the share of surround slowly towards a rear-to-front
 * ratio. It measures what the matrix gives, and sends it new gains in the next
 * request. So it must directly follow the matrix. The detector's share, which
 * it reads from the request, moves the matrix in the same way.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/mixer/placement.h"
#include "chains/stage.h"

typedef struct {
  UpmixSteeringMode mode;
  double ratio; /* for UPMIX_STEERING_FIXED, in dB */
  UpmixPlacement placement; /* that the matrix has without steering */
} UpmixSteeringSettings;

extern const UpmixStageClass upmix_steering_stage;
