/* The stage that measures the sources, for upmix_read_objects().
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

typedef struct {
  bool enabled;
} UpmixReportSettings;

/* It takes UpmixSources from the bus. */
extern const UpmixStageClass upmix_report_stage;

/* How many frames have been measured since the last reading. */
uint64_t upmix_report_frames (const UpmixStage *stage);
/* Gives what was found in them, and starts afresh. */
void upmix_report_read (UpmixStage *stage, UpmixObjects *objects);
