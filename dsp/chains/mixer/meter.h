/* The stage that measures what goes in and out, for upmix_read_meter().
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

typedef struct {
  bool enabled;
  bool all_rear; /* the output is ambience, whatever its speakers are */
} UpmixMeterSettings;

/* It takes the guard's UpmixGuardCuts from the bus, if they are there. */
extern const UpmixStageClass upmix_meter_stage;

/* How many frames have been measured since the last reading. */
uint64_t upmix_meter_frames (const UpmixStage *stage);
/* Gives their levels, and starts afresh. */
void upmix_meter_read (UpmixStage *stage, UpmixMeter *meter);
