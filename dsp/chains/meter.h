/* The stage that measures what goes in and out, for upmix_read_meter().
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

typedef struct {
  bool enabled;
  bool all_rear; /* the output is ambience, whatever its speakers are */
} UpmixMeterSettings;

/* A guard's deepest cuts of a hop, each as 1 less the gain. */
typedef struct {
  float handed_back; /* in the centre or the surrounds, to the fronts */
  float limited; /* in all speakers */
} UpmixGuardCuts;

/* It takes a guard's UpmixGuardCuts from the bus, if they are there. */
extern const UpmixStageClass upmix_meter_stage;

/* How many frames have been measured since the last reading. */
uint64_t upmix_meter_frames (const UpmixStage *stage);
/* Gives their levels, and starts afresh. */
void upmix_meter_read (UpmixStage *stage, UpmixMeter *meter);
