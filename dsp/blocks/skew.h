/* Finds a steady delay or an inversion between left and right.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "blocks/fault.h"

/* All zeros is one that has found nothing. */
typedef struct {
  UpmixSkew found;
  UpmixSkew candidate; /* the peak of the long sum */
  UpmixSkew disputed; /* what the short sum is held against */
  UpmixPanorama panorama; /* with the candidate undone */
  double confidence; /* in the candidate, of which 1 is enough */
  double loudest; /* the weight of the loudest recent frame */
  int offset; /* between the windows */
  /* For how many STFT frames in a row each has been so. */
  int opposite, better_raw, at_zero, elsewhere, drifted;
  size_t filled; /* of `input`, after its first `longest` frames */
} UpmixSkewState;

typedef struct {
  int rate;
  UpmixCorrelator correlator;
  float *input[2];
  UpmixCrossSum *long_sum, *short_sum;
  UpmixSkewState *state;
} UpmixSkewFinder;

/* Failure shows in the arena. The state runs on through a seam. */
void upmix_skew_finder_init (
    UpmixSkewFinder *self, UpmixArena *arena, UpmixCpu cpu, int rate);
void upmix_skew_finder_clear (UpmixSkewFinder *self);

/* Takes any number of frames, and updates `state->found`. */
void upmix_skew_finder_feed (UpmixSkewFinder *self, const float *left,
    const float *right, size_t frames);
