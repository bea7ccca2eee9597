/* The inner loops, as a table that is picked once for the processor.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "upmix.h"

/* Hops and rows of bins are multiples of this, so no kernel has a tail. */
#define UPMIX_MAX_LANES 16

/* Interpolation takes this many samples from each side, and looks at this many
 * points on each side of the middle between two samples. */
#define UPMIX_TRUE_PEAK_REACH 24
#define UPMIX_TRUE_PEAK_OFFSETS 3
#define UPMIX_TRUE_PEAK_SHORTER 2

/* Weights for the samples x[k] and y[k], which lie k further on and k further
 * back than the two ends of an interval. */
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

typedef struct {
  float *re, *im;
} UpmixSpectrum;

/* One signal's part in a mix. Its gain moves in a line over the block. */
typedef struct {
  const float *signal;
  float from, to;
} UpmixTerm;

typedef struct UpmixSplitter UpmixSplitter;
typedef struct UpmixCenterWeights UpmixCenterWeights;
typedef struct UpmixScene UpmixScene;

/* Any number of frames, from `offset` in the buffer. Returns the number of
 * samples that were replaced with silence. */
typedef size_t UpmixImport (const UpmixBuffer *buffer, size_t offset,
    UpmixFormat format, int channels, float *const *planes, size_t frames);
typedef void UpmixExport (const UpmixBuffer *buffer, size_t offset,
    UpmixFormat format, int channels, const float *const *planes,
    size_t frames);

typedef void UpmixWindow (
    float *out, const float *signal, const float *window, size_t frames);
/* Between a spectrum and the complex transform of half its size, which has
 * room for one bin more. `turns` holds -j exp (-2 pi j k / size). */
typedef void UpmixUnpack (
    UpmixSpectrum out, float *packed, UpmixSpectrum turns, size_t half);
typedef void UpmixPack (
    float *packed, UpmixSpectrum in, UpmixSpectrum turns, size_t half);
/* The signal is a finished hop, then the tail that awaits the next frame. */
typedef void UpmixOverlap (
    float *signal, const float *frame, const float *window, size_t hop);

typedef void UpmixWeigh (
    UpmixSpectrum out, UpmixSpectrum in, const float *weight, size_t bins);

/* `out` may be one of the signals. */
typedef void UpmixMix (
    float *out, const UpmixTerm *terms, int count, size_t frames);
/* The sum of squares of a hop, or the largest magnitude of any number of
 * frames from UPMIX_MAX_LANES up. */
typedef float UpmixMeasure (const float *signal, size_t frames);
/* The largest magnitude from each sample up to the next, by any of the
 * filters; one below `ceiling` may come out too low. It reads the
 * interpolator's reach beyond both ends, and rounds the frames up to whole
 * vectors. */
typedef void UpmixTruePeaks (float *out, const float *signal,
    const UpmixInterpolator *filter, float ceiling, size_t frames);

typedef void UpmixWeighCenter (UpmixCenterWeights *weights,
    const UpmixConfig *config, const UpmixSpectrum *spectra);

/* Both take the spectra of the ring. Only the sources that are present are
 * written. `memory` has a row of bins for each source. */
typedef void UpmixSurvey (
    UpmixScene *scene, const UpmixSpectrum *spectra, int ring, size_t bins);
typedef void UpmixSeparate (const UpmixScene *scene,
    const UpmixSpectrum *spectra, int ring, size_t bins,
    const UpmixSpectrum *sources, float *memory);

typedef struct {
  UpmixImport *import;
  UpmixExport *export;
  UpmixWindow *window;
  UpmixUnpack *unpack;
  UpmixPack *pack;
  UpmixOverlap *overlap;
  UpmixMix *mix;
  UpmixWeigh *weigh;
  UpmixMeasure *energy;
  UpmixMeasure *peak;
  UpmixTruePeaks *true_peaks;
  UpmixWeighCenter *weigh_center;
  UpmixSurvey *survey;
  UpmixSeparate *separate;
  const UpmixSplitter *const *splitters; /* by UpmixMethod */
} UpmixKernels;
