/* Finds a steady delay or an inversion between left and right.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "blocks/fault.h"

/* The signs of spaced microphones. They outlast a change of programme, since
 * sources that take turns look like one. */
typedef struct {
  UpmixSkew last; /* the short sum's last clear peak */
  UpmixSkew source; /* the last one that has lasted, if `has_source` */
  bool has_source;
  int steady; /* for how many STFT frames `last` has been the same */
  int wary; /* for how many more no short lag is undone */
} UpmixSpacing;

/* All zeros is one that has found nothing. */
typedef struct {
  UpmixSkew found;
  UpmixSkew candidate; /* the peak of the long sum */
  UpmixSkew disputed; /* what the short sum is held against */
  UpmixPanorama panorama; /* with the candidate undone */
  double confidence; /* in the candidate, of which 1 is enough */
  int trust; /* the STFT frames for which the programme has been sound */
  UpmixSpacing spacing;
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
