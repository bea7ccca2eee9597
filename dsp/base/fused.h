/* The STFT of the default frame at 44.1 and 48 kHz.
 *
 * FFTW cannot take the window and the overlap into its passes, and has vectors
 * only for interleaved numbers. So with it, a frame takes two more passes and
 * many more shuffles.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "base/arena.h"
#include "simd/cpu.h"

#define UPMIX_FUSED_FRAME 2048

typedef struct UpmixFused UpmixFused;

/* It keeps the tables of an UpmixStft with that frame and no padding. It
 * returns NULL in a build without vectors. Failure shows in the arena. */
typedef UpmixFused *UpmixFusedNew (const float *analysis,
    const float *synthesis, UpmixSpectrum twiddles, UpmixArena *arena);
/* As in stft.h. */
typedef void UpmixFusedAnalyze (UpmixFused *self, const float *first,
    const float *second, UpmixSpectrum out);
typedef void UpmixFusedSynthesize (
    UpmixFused *self, UpmixSpectrum in, float *signal);

DECLARE_KERNEL (UpmixFusedNew, fused_new);
DECLARE_KERNEL (UpmixFusedAnalyze, fused_analyze);
DECLARE_KERNEL (UpmixFusedSynthesize, fused_synthesize);
