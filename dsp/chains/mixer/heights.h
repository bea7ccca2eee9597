/* The share of a pair's ambience that goes up to the heights.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/method.h"

typedef struct {
  UpmixSpectrum lifted[2]; /* the result */
  float *tilt; /* a gain for each bin */
  float *means; /* for each bin, the powers of the voice and of the ambience */
} UpmixHeights;

/* Failure shows in the arena. */
typedef void UpmixHeightsInit (
    UpmixHeights *self, UpmixStream *stream, const UpmixStft *stft);
DECLARE_KERNEL (UpmixHeightsInit, heights_init);

/* Takes up to this share out of the split's ambience. It needs the voice. */
typedef void UpmixLift (UpmixHeights *self, UpmixSplit *split, float share);
DECLARE_KERNEL (UpmixLift, lift);
