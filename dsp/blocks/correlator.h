/* The correlation of left and right at every lag, over time.
 *
 * It is a generalized cross-correlation. In each bin, R conj (L) is scaled to
 * the fourth root of its magnitude, so that the peak of a delay is sharp and
 * yet the noise floor counts for little. If right is d frames late, the phase
 * is -omega d, and the inverse transform has its peak at d.
 *
 * A steady tone fits many lags equally well. So a bin counts only as far as its
 * level has changed since the last STFT frame.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stft.h"

/* In seconds: 20 ms, and a margin so that a peak there is a whole one. */
#define UPMIX_LONGEST_SKEW 0.0205

/* How right differs from left. All zeros is not at all. */
typedef struct {
  double lag; /* in frames; positive if right is late */
  bool inverted;
} UpmixSkew;

/* A running sum of cross spectra. All zeros is an empty one. */
typedef struct {
  double weight, squares; /* the sums of the magnitudes, and of their squares */
  float rows[]; /* real parts, imaginary parts and magnitudes */
} UpmixCrossSum;

/* The highest peak of a correlation. Heights are 1 for a perfect match. */
typedef struct {
  UpmixSkew skew;
  double height;
  double chance; /* the standard deviation of a height, for unrelated sounds */
  double error; /* the standard error of the lag */
} UpmixPeak;

/* What else a correlation has. Heights are shares of its peak. */
typedef struct {
  /* Sounds that are panned by level make a correlation that is even about the
   * peak, whatever their spectrum. So its odd part shows sounds with other
   * lags: the largest of them, and those with no lag. */
  double rival, at_zero;
  /* The odd part's highest value over its RMS, near the peak. A room's echoes
   * are many and alike, while a second source stands out. */
  double crest;
  double repeat; /* the highest value outside the peak's own lobe */
  double bins; /* how many carry the weight */
  /* A delay's phase is a straight line over frequency, and that of a pair of
   * microphones is not. This is how far the bands stray from the line, on
   * average: in radians, and as a lag in frames. */
  double bend, bend_lag;
  double worst_band; /* the lowest height that the peak has in any one band */
} UpmixSurroundings;

typedef struct {
  size_t hop; /* half an STFT frame */
  size_t bins; /* those that are used */
  int longest; /* lag, in frames */
  UpmixStft stft, lags;

  /* Of the last STFT frame. */
  UpmixSpectrum left, right;
  UpmixSpectrum cross; /* of magnitude 1, or 0 */
  float *weights, *changed; /* by bin: all of the weight, and what counts */
  double weight, changed_weight; /* their sums */

  UpmixSpectrum turned; /* scratch space */
} UpmixCorrelator;

/* Failure shows in the arena. Inherited sizes depend on the rate alone. */
void upmix_correlator_init (
    UpmixCorrelator *self, UpmixArena *arena, UpmixCpu cpu, int rate);
void upmix_correlator_clear (UpmixCorrelator *self);

/* Takes the two hops that end at `left_end` and `right_end`. The early
 * channel's are taken from `offset` frames before that, so that with a lag near
 * the offset both windows hold the same sound. */
void upmix_correlator_analyze (UpmixCorrelator *self, const float *left_end,
    const float *right_end, int offset);
/* The last frame's `cross` with a skew undone, valid until the next call. */
UpmixSpectrum upmix_correlator_undo (UpmixCorrelator *self, UpmixSkew skew);
/* The last frame's correlation at a skew, steady tones included. */
double upmix_correlator_match (UpmixCorrelator *self, UpmixSkew skew);

UpmixCrossSum *upmix_correlator_new_sum (
    const UpmixCorrelator *self, UpmixArena *arena);
/* Scales the sum by `kept`, and adds the last frame. */
void upmix_correlator_add (
    const UpmixCorrelator *self, UpmixCrossSum *sum, float kept);

/* These need a sum that is not empty. */
double upmix_correlator_height (
    UpmixCorrelator *self, UpmixCrossSum *sum, UpmixSkew skew);
UpmixPeak upmix_correlator_peak (UpmixCorrelator *self, UpmixCrossSum *sum);
UpmixSurroundings upmix_correlator_surroundings (
    UpmixCorrelator *self, UpmixCrossSum *sum, const UpmixPeak *peak);
