/* What each frame of a mix and of its voice adds to the features.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/intelligibility/clarity.h"
#include "chains/intelligibility/finder.h"
#include "chains/intelligibility/harmonics.h"
#include "chains/intelligibility/rhythm.h"

/* A power is that of both channels together, and a magnitude is its root. */
enum {
  UPMIX_MEASURE_VOICE, /* the powers of the voice and of the mix less that */
  UPMIX_MEASURE_REST,
  UPMIX_MEASURE_HARMONIC, /* see harmonics.h */
  UPMIX_MEASURE_RESIDUAL,
  /* The rest of these are of the voice. */
  UPMIX_MEASURE_MAGNITUDE, /* summed over the bins */
  UPMIX_MEASURE_HIGH_MAGNITUDE, /* the paper's (1) */
  UPMIX_MEASURE_HIGH_CONTENT, /* its (2), in Hz and not in bins */
  UPMIX_MEASURE_SUBBAND_POWER, /* its (4) */
  UPMIX_MEASURE_SUBBAND_POWER_SQUARED,
  UPMIX_MEASURE_HAS_CENTROID, /* 0 in silence */
  UPMIX_MEASURE_CENTROID, /* its (3) */
  UPMIX_MEASURE_CENTROID_SQUARED,
  UPMIX_MEASURE_ODDS, /* those of finder.h, or 0 if they are below that */
  UPMIX_MEASURE_EVIDENCE, /* how far they are beyond doubt */
  UPMIX_MEASURE_MODULATION, /* for these two, see clarity.h */
  UPMIX_MEASURE_GLIMPSES,
  /* These are of the mix. Its onsets are those in a second. */
  UPMIX_MEASURE_ONSETS = UPMIX_MEASURE_GLIMPSES + UPMIX_GLIMPSE_RANGES,
  UPMIX_MEASURE_CEPSTRUM,
  /* The size of each coefficient's change, in a hop. */
  UPMIX_MEASURE_DELTAS = UPMIX_MEASURE_CEPSTRUM + UPMIX_CEPSTRAL_COEFFICIENTS,
  UPMIX_MEASURES = UPMIX_MEASURE_DELTAS + UPMIX_CEPSTRAL_COEFFICIENTS
};

typedef struct {
  /* If not, nothing else is set. Instruments pass for a voice now and then, so
   * this alone proves none. The evidence has to. */
  bool may_be_voice;
  float evidence; /* UPMIX_MEASURE_EVIDENCE, summed over the last seconds */
  float tempo;
  double value[UPMIX_MEASURES];
} UpmixMeasures;

/* Rows of an STFT's `bins`. */
typedef struct {
  float *mix, *voice, *rest; /* powers */
  float *magnitude; /* of the voice */
  float voice_sum, rest_sum;
} UpmixBinPowers;

typedef void UpmixBinPowersKernel (UpmixBinPowers *out,
    const UpmixSpectrum mix[2], const UpmixSpectrum voice[2], size_t bins);
DECLARE_KERNEL (UpmixBinPowersKernel, bin_powers);

typedef struct UpmixMeasurerState UpmixMeasurerState;

typedef struct {
  const UpmixStream *stream;
  const UpmixStft *stft;
  UpmixMel mel;
  UpmixHarmonics harmonics;
  UpmixBinPowers bins;
  float beat_prior[UPMIX_RHYTHM_LAGS];
  UpmixMeasurerState *state;
} UpmixMeasurer;

/* The frames must last about 43 ms. Failure shows in the arena. */
void upmix_measurer_init (
    UpmixMeasurer *self, UpmixStream *stream, const UpmixStft *stft);
void upmix_measurer_clear (UpmixMeasurer *self);

void upmix_measurer_run (UpmixMeasurer *self, const UpmixSpectrum mix[2],
    const UpmixSpectrum voice[2], const UpmixFindings *findings,
    UpmixMeasures *out);
