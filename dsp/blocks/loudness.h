/* Loudness by ITU-R BS.1770, without its gate.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "blocks/filter.h"

/* Loudness in LUFS is this plus 10 log10 of the weighted mean square. */
#define UPMIX_LUFS_OFFSET (-0.691)

/* K-weights each signal, and adds up their sums of squares by these weights. */
double upmix_loudness_energy (UpmixFilter *filter, int rate,
    const float *const *signals, const double *weights, int count,
    size_t frames);
