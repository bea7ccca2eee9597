/* A small room: four uncorrelated reverberations of a stereo signal.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "blocks/decorrelator.h"
#include "blocks/filter.h"

#define UPMIX_REVERBERATOR_LINES 8
#define UPMIX_REVERBERATOR_OUTPUTS 4

typedef struct {
  int rate;
  UpmixFilter *filter;
  UpmixDecorrelator diffusion[2];
  UpmixDelayLine line[UPMIX_REVERBERATOR_LINES];
  float decay[UPMIX_REVERBERATOR_LINES]; /* the gain of each trip round */
  float input_gain;
  double *angles; /* by output */
} UpmixReverberator;

/* Failure shows in the arena. */
void upmix_reverberator_init (
    UpmixReverberator *self, UpmixArena *arena, int rate);
void upmix_reverberator_clear (UpmixReverberator *self);

/* Within its band, each output has the mean power of the two inputs, which it
 * overwrites. */
void upmix_reverberator_run (UpmixReverberator *self, float *const in[2],
    float *const out[UPMIX_REVERBERATOR_OUTPUTS], size_t frames);
