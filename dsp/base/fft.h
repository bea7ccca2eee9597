/* Complex transforms, out of place, on interleaved and aligned floats.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct UpmixFft UpmixFft;

/* NULL on failure. The input is preserved, and nothing is scaled. */
UpmixFft *upmix_fft_new (size_t size, bool inverse, float *in, float *out);
void upmix_fft_run (UpmixFft *fft);
void upmix_fft_free (UpmixFft *fft);
