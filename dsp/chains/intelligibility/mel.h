/* Mel bands over the range of speech, and the cepstrum of their levels.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stft.h"

#define UPMIX_MEL_BANDS 24
#define UPMIX_CEPSTRAL_COEFFICIENTS 17
/* In Hz. Stopping here gives a file the same features at any rate from 16 kHz
 * up, and whatever a codec has cut off. */
#define UPMIX_MEL_LOW 100.0
#define UPMIX_MEL_HIGH 8000.0

typedef struct {
  /* The bin at or above the lower end, each band's peak, and the upper end. */
  size_t edge[UPMIX_MEL_BANDS + 2];
  float *rise; /* by bin, from 0 to 1 between one edge and the next */
  float basis[UPMIX_CEPSTRAL_COEFFICIENTS][UPMIX_MEL_BANDS];
} UpmixMel;

/* Failure shows in the arena. */
void upmix_mel_init (
    UpmixMel *self, const UpmixStft *stft, int rate, UpmixArena *arena);

/* Adds up a value for each bin under triangles that have a height of 1. */
void upmix_mel_sum (
    const UpmixMel *self, const float *bins, float bands[UPMIX_MEL_BANDS]);
/* The orthonormal DCT-II, from its coefficient 1 on. */
void upmix_mel_cepstrum (const UpmixMel *self,
    const float levels[UPMIX_MEL_BANDS],
    float cepstrum[UPMIX_CEPSTRAL_COEFFICIENTS]);
