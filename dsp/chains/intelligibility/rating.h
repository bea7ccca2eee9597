/* The stage that scores each passage, and adds the scores up.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

/* It follows the voice stage, gives no sound, and has no settings. */
extern const UpmixStageClass upmix_rating_stage;

/* Gives the time since the last reading and returns true, if an interval of so
 * many seconds has ended, or `at_once` and there is any such time. */
bool upmix_rating_read (UpmixStage *stage, double interval, bool at_once,
    UpmixIntelligibility *result);
/* Gives all the time since the last reset. */
void upmix_rating_read_total (
    const UpmixStage *stage, UpmixIntelligibility *result);
