/* The stage that keeps every speaker below the ceiling.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/stage.h"

typedef struct {
  float ceiling; /* as a factor, or INFINITY for none */
  bool true_peak; /* it holds between the samples too */
  /* Speakers with these roles carry the input's own channels, unless the
   * detector's share in the request is above 0. They hand nothing back. */
  UpmixRole discrete;
} UpmixGuardSettings;

/* The speakers must include the fronts. It hands on UpmixGuardCuts. */
extern const UpmixStageClass upmix_guard_stage;

/* The frames by which it delays the sound, whatever its settings. */
size_t upmix_guard_delay (size_t hop);
