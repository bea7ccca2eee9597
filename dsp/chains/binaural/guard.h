/* The stage that keeps both ears below the ceiling.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

typedef struct {
  float ceiling; /* as a factor, or INFINITY for none */
  bool true_peak; /* it holds between the samples too */
} UpmixEarGuardSettings;

/* It hands on UpmixGuardCuts, and takes the frames of a hop that are not valid
 * for silence. */
extern const UpmixStageClass upmix_ear_guard_stage;

/* The frames by which it delays the sound, whatever its settings. */
size_t upmix_ear_guard_delay (size_t hop);
