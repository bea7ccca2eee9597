/* The kernels of separate.c. Both take the spectra of the ring.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "chains/unmixer/scene.h"
#include "simd/cpu.h"

/* The most bins that are separated at once. */
#define UPMIX_BLOCK_BINS (4 * UPMIX_MAX_LANES)

typedef void UpmixHistogramKernel (
    UpmixScene *scene, const UpmixSpectrum *spectra, int ring, size_t bins);
/* Only the sources that are present are written. `powers` is state: a float for
 * each bin of each source, and for UPMIX_BLOCK_BINS more. */
typedef void UpmixSeparateKernel (const UpmixScene *scene,
    const UpmixSpectrum *spectra, int ring, size_t bins,
    const UpmixSpectrum *sources, float *powers);

DECLARE_KERNEL (UpmixHistogramKernel, add_to_histograms);
DECLARE_KERNEL (UpmixSeparateKernel, separate);
