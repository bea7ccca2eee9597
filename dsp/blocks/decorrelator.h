/* A copy of a signal with the same spectrum, and no correlation with it.
 *
 * It is a plain delay, which removes the correlation, and then two all-pass
 * filters of opposite sign, which keep the copy from being heard as an echo.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "blocks/delay.h"

#define UPMIX_DECORRELATOR_LINES 3

typedef struct {
  double seconds[UPMIX_DECORRELATOR_LINES]; /* of the delay and each filter */
  float gain; /* of the all-pass filters */
} UpmixDecorrelatorDesign;

typedef struct {
  UpmixDelayLine line[UPMIX_DECORRELATOR_LINES];
  float gain;
} UpmixDecorrelator;

/* Failure shows in the arena. */
void upmix_decorrelator_init (UpmixDecorrelator *self, UpmixArena *arena,
    const UpmixDecorrelatorDesign *design, int rate);
void upmix_decorrelator_clear (UpmixDecorrelator *self);
/* In place. */
void upmix_decorrelator_run (
    UpmixDecorrelator *self, float *signal, size_t frames);
