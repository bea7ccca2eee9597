/* The STFT of the default frame at 44.1 and 48 kHz.
 *
 * FFTW cannot take the window and the overlap into its passes, and has vectors
 * only for interleaved numbers. So with it, a frame takes two more passes and
 * many more shuffles.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/stft.h"

#define UPMIX_FUSED_FRAME 2048

/* For an STFT with that frame and no padding. It leaves `fused` NULL in a build
 * without vectors. Failure shows in the arena. */
typedef void UpmixFusedInit (UpmixStft *stft, UpmixArena *arena);
/* As in stft.h. */
typedef void UpmixFusedAnalyze (const UpmixStft *stft, const float *first,
    const float *second, UpmixSpectrum out);
typedef void UpmixFusedSynthesize (
    const UpmixStft *stft, UpmixSpectrum in, float *signal);

DECLARE_KERNEL (UpmixFusedInit, fused_init);
DECLARE_KERNEL (UpmixFusedAnalyze, fused_analyze);
DECLARE_KERNEL (UpmixFusedSynthesize, fused_synthesize);
