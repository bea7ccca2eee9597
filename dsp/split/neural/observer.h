/* What both networks start from: the powers of each band in a frame.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stream.h"
#include "base/units.h"
#include "split/neural/bands.h"
#include "split/neural/predictor.h"

/* With M = (L + R) / 2 and S = (L - R) / 2, these are added up over the bins.
 */
enum {
  SUM_MID, /* |M|^2 */
  SUM_SIDE,
  SUM_CROSS_RE, /* M conj (S) */
  SUM_CROSS_IM,
  SUM_OUT_OF_PHASE, /* what no panned source can give a bin */
  SUM_UNPREDICTED, /* the mid less its prediction from the side */
  SUM_UNSTEADY, /* the mid, as far as its frequency has changed */
  SUMS
};

typedef struct {
  float level; /* the mean power of the frames */
  int frames;
} UpmixObserverState;

typedef struct {
  UpmixBands bands;
  size_t bins;
  double hop_time;
  UpmixObserverState *state;
  UpmixPredictor predictor;
  void *phases; /* by vector of bins */

  /* Of the last frame. */
  UpmixSpectrum input[2]; /* the caller's */
  float *quantities; /* a row of `bins` for each of the sums */
  UpmixRow sums[SUMS];
  float power; /* of all bands */
  float per_level; /* 1 / level */
  float quiet; /* a power below this is rounding noise, and must not count */
} UpmixObserver;

/* Failure shows in the arena. */
typedef void UpmixObserverInit (UpmixObserver *self, const UpmixStream *stream,
    const UpmixStft *stft, UpmixArena *arena);
DECLARE_KERNEL (UpmixObserverInit, observer_init);

/* Takes in a frame. */
typedef void UpmixObserve (UpmixObserver *self, const UpmixSpectrum input[2]);
DECLARE_KERNEL (UpmixObserve, observe);

/* The coefficient of a running mean over so many seconds. Each mean starts as a
 * plain one, which has no bias towards the silence before the stream. */
static inline float
upmix_observer_step (const UpmixObserver *self, double time)
{
  return fmaxf (
      upmix_smoothing (self->hop_time, time), 1 / (float) self->state->frames);
}
