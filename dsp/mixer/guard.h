/* Keeps every speaker below the ceiling.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "mixer/limiter.h"

/* The guard uses this many frames before each feed's hop, and as many after
 * the longest forecast. */
#define UPMIX_GUARD_MARGIN 96

typedef struct {
  UpmixGainState center, surround, lfe; /* against their own peaks */
  UpmixGainState center_dip, surround_dip; /* against those of the fronts */
  UpmixGainState limiter;
} UpmixGuardState;

typedef struct {
  UpmixGuardState *state;
  UpmixGainCurve curve;
  UpmixInterpolator interpolator;
  float handed_back, limited; /* the deepest cuts of the last hop */
} UpmixGuard;

size_t upmix_guard_delay (size_t hop);
void upmix_guard_init (UpmixGuard *guard, UpmixStage *stage);
/* The feeds go on for `forecast` frames after the hop. Afterwards each is final
 * from upmix_guard_delay() before its hop. */
void upmix_guard_run (UpmixGuard *guard, UpmixStage *stage, size_t forecast);
