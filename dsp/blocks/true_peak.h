/* The peaks that lie between the samples, found by interpolation.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/cpu.h"

/* Samples that the interpolation takes from each side. */
#define UPMIX_TRUE_PEAK_REACH 24
/* Points that it looks at on each side of the middle between two samples. */
#define UPMIX_TRUE_PEAK_OFFSETS 3
/* Shorter filters that it tries as well. */
#define UPMIX_TRUE_PEAK_SHORTER 2
/* No filter's coefficients add up to more than this in magnitude, so a true
 * peak is at most this many times the largest sample. */
#define UPMIX_TRUE_PEAK_BOUND 3

/* Coefficients for the samples x[k] and y[k], which lie k further on and k
 * further back than the two ends of an interval. */
typedef struct {
  /* The value in the middle is the sum of middle[k] (x[k] + y[k]). */
  float middle[UPMIX_TRUE_PEAK_REACH];
  /* At an offset d after and before it, the values are the sums of
   * even[k] (x[k] + y[k]) +- odd[k] (x[k] - y[k]). */
  float even[UPMIX_TRUE_PEAK_REACH][UPMIX_TRUE_PEAK_OFFSETS];
  float odd[UPMIX_TRUE_PEAK_REACH][UPMIX_TRUE_PEAK_OFFSETS];
  /* Like `middle`, for how much more a shorter filter finds there. That is
   * sound near half the rate, so at an offset it is fade = cos (pi d) times as
   * much. */
  float shorter[UPMIX_TRUE_PEAK_REACH][UPMIX_TRUE_PEAK_SHORTER];
  float fade[UPMIX_TRUE_PEAK_OFFSETS];
} UpmixInterpolator;

void upmix_interpolator_init (UpmixInterpolator *filter);

/* The largest magnitude from each sample up to the next, by any of the
 * filters; one below `ceiling` may come out too low. It reads the filter's
 * reach beyond both ends, and rounds the frames up to whole vectors. */
typedef void UpmixTruePeaksKernel (float *peaks, const float *signal,
    const UpmixInterpolator *filter, float ceiling, size_t frames);
DECLARE_KERNEL (UpmixTruePeaksKernel, true_peaks);

/* Before a stream's first frame there is silence, but some resamplers, such as
 * the one in FFmpeg's meter, mirror the sound there. This raises the peaks to
 * what they would find. The signal and the peaks start at that frame. */
void upmix_true_peaks_add_mirrored (UpmixCpu cpu, float *peaks,
    const float *signal, const UpmixInterpolator *filter, size_t frames);
