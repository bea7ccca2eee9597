/* How much of the mix lies on the harmonics of the voice's pitch.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stft.h"
#include "base/stream.h"

typedef struct {
  UpmixStft stft; /* as long in time as the mix's, at about 12 kHz */
  UpmixSpectrum low; /* the voice's lowest bins */
  float *signal, *frame; /* the voice at that rate: as it is made, and whole */
  float *power; /* of the mix, in the frame that `frame` covers */
  size_t bins; /* that count */
} UpmixHarmonics;

typedef struct {
  float harmonic, residual;
} UpmixHarmonicPowers;

/* Only the first `bins` of the mix count. Failure shows in the arena. */
void upmix_harmonics_init (
    UpmixHarmonics *self, UpmixStream *stream, size_t bins);
void upmix_harmonics_clear (UpmixHarmonics *self);

/* Takes in a frame. That completes the voice of the frame before, whose powers
 * it returns if they are wanted. */
UpmixHarmonicPowers upmix_harmonics_step (UpmixHarmonics *self,
    const UpmixSpectrum voice[2], const float *mix_power, bool wanted);
