/* Plans the gain that keeps some signals below a ceiling.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "mixer/stage.h"

#define UPMIX_LARGEST_CELL 32

/* A gain that runs in a line through each cell of a few frames. */
typedef struct {
  size_t cell; /* in frames; it divides the hop */
  float *border; /* the gain at the start of each cell, and after the last */
} UpmixGainCurve;

/* State, to be kept in the arena. */
typedef struct {
  float cut; /* 1 less the gain, at the end of the last hop */
  float hold; /* seconds until it may recover */
} UpmixGainState;

/* Some signals under one gain, each for a hop and a cell. */
typedef struct {
  float *signal[UPMIX_FEEDS];
  int count;
  /* NULL to look at the samples alone. Otherwise the signals go on for its
   * reach in both directions. */
  const UpmixInterpolator *interpolator;
  size_t start; /* where the stream's first frame is, or 0 if it is not here */
} UpmixLimiterInput;

void upmix_interpolator_init (UpmixInterpolator *filter);

/* Fills in the curve for a hop, and returns the deepest cut. If that is 0,
 * there is nothing to do, and the curve is not worth reading. */
float upmix_limiter_plan (UpmixGainState *state, const UpmixStage *stage,
    const UpmixLimiterInput *input, float ceiling, UpmixGainCurve curve);
