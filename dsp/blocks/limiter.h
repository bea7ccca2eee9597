/* A look-ahead limiter: the gain that keeps some signals below a ceiling.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stream.h"
#include "blocks/true_peak.h"

#define UPMIX_LONGEST_SEGMENT 32

/* A gain that is linear within each segment of a few frames. */
typedef struct {
  size_t segment; /* in frames; it divides the hop */
  float *point; /* the gain at the start of each segment, and after the last */
  float *scratch; /* a float for each frame, in whole vectors */
} UpmixGainCurve;

/* State, to be kept in the arena. */
typedef struct {
  float cut; /* 1 less the gain, at the end of the last hop */
  float hold; /* seconds until the gain may rise again */
} UpmixGainState;

/* Signals that share one gain. Each lasts for a hop and a segment. */
typedef struct {
  float *signal[UPMIX_MAX_CHANNELS];
  int count;
  /* NULL to look at the samples alone. Otherwise the signals go on for its
   * reach in both directions. */
  const UpmixInterpolator *interpolator;
  size_t start; /* where the stream's first frame is, or 0 if it is not here */
  bool quick; /* to recover, which costs dense peaks less of their loudness */
} UpmixLimiterInput;

/* Fills in the curve for a hop, and returns the deepest cut. If that is 0,
 * there is nothing to do, and the curve is not filled in. */
float upmix_limiter_find_gains (UpmixGainState *state,
    const UpmixStream *stream, const UpmixLimiterInput *input, float ceiling,
    UpmixGainCurve curve);

/* The gain of each frame, in the curve's scratch space. */
const float *upmix_gain_curve_render (UpmixGainCurve curve, size_t segments);
/* Multiplies each signal by such gains. */
void upmix_limiter_apply (
    const UpmixLimiterInput *input, const float *gain, size_t frames);
