/* Keeps every speaker below the ceiling.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "mixer/stage.h"

/* The guard reads this many frames before each feed's hop. */
#define UPMIX_GUARD_MARGIN 96

typedef struct {
  float cut; /* 1 less the gain, at the end of the last cell */
  float hold; /* seconds until it may recover */
} UpmixGuardGain;

typedef struct {
  UpmixGuardGain center, surround, limiter;
} UpmixGuardState;

typedef struct {
  UpmixGuardState *state;
  size_t cell;
  float *gain; /* at the borders of the cells */
  float taps[UPMIX_TRUE_PEAK_PHASES][UPMIX_TRUE_PEAK_TAPS];
  float handed_back, limited; /* the deepest cuts of the last hop */
} UpmixGuard;

size_t upmix_guard_delay (size_t hop);
void upmix_guard_init (UpmixGuard *guard, UpmixStage *stage);
/* Afterwards each feed is final from upmix_guard_delay() before its hop. */
void upmix_guard_run (UpmixGuard *guard, UpmixStage *stage);
