/* The passes on either side of the FFT, for stft.c.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/cpu.h"

typedef void UpmixWindowKernel (
    float *out, const float *signal, const float *window, size_t frames);
/* Between a real signal's spectrum and the complex transform of half its size,
 * which has room for one bin more. `twiddles` is -j exp (-2 pi j k / size). */
typedef void UpmixUnpackKernel (
    UpmixSpectrum out, float *packed, UpmixSpectrum twiddles, size_t half);
typedef void UpmixPackKernel (
    float *packed, UpmixSpectrum in, UpmixSpectrum twiddles, size_t half);
typedef void UpmixOverlapAddKernel (
    float *signal, const float *frame, const float *window, size_t hop);
typedef void UpmixWeighKernel (
    UpmixSpectrum out, UpmixSpectrum in, const float *gains, size_t bins);

DECLARE_KERNEL (UpmixWindowKernel, window);
DECLARE_KERNEL (UpmixUnpackKernel, unpack);
DECLARE_KERNEL (UpmixPackKernel, pack);
DECLARE_KERNEL (UpmixOverlapAddKernel, overlap_add);
DECLARE_KERNEL (UpmixWeighKernel, weigh);
