/* The passes on either side of the FFT.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/stft_kernels.h"

#include "base/halves.h"

void
KERNEL (window) (
    float *out, const float *signal, const float *window, size_t frames)
{
  for (size_t i = 0; i < frames; i += LANES)
    vec_store (out + i, vec_load (window + i) * vec_load (signal + i));
}

INLINE Complex
load_packed (const float *packed, size_t bin)
{
  VecTwo x = vec_load_unzipped (packed + 2 * bin);

  return (Complex){ x.first, x.second };
}

void
KERNEL (unpack) (
    UpmixSpectrum out, float *packed, UpmixSpectrum twiddles, size_t half)
{
  packed[2 * half] = packed[0];
  packed[2 * half + 1] = packed[1];
  for (size_t k = 0, far = half - (LANES - 1); k < half / 2;
       k += LANES, far -= LANES) {
    Ends z = { load_packed (packed, k),
      complex_mirror (load_packed (packed, far)) };

    ends_store (out, k, far, ends_unpack (z, complex_load (twiddles, k)));
  }
  out.re[half / 2] = 2 * packed[half];
  out.im[half / 2] = -2 * packed[half + 1];
}

void
KERNEL (pack) (
    float *packed, UpmixSpectrum in, UpmixSpectrum twiddles, size_t half)
{
  for (size_t k = 0, far = half - (LANES - 1); k < half / 2;
       k += LANES, far -= LANES) {
    Ends z = ends_pack (ends_load (in, k, far), complex_load (twiddles, k));
    Complex other = complex_mirror (z.far);

    vec_store_zipped (packed + 2 * k, z.near.re, z.near.im);
    vec_store_zipped (packed + 2 * far, other.re, other.im);
  }
  packed[half] = 2 * in.re[half / 2];
  packed[half + 1] = -2 * in.im[half / 2];
}

void
KERNEL (overlap_add) (
    float *signal, const float *frame, const float *window, size_t hop)
{
  for (size_t i = 0, later = hop; i < hop; i += LANES, later += LANES) {
    vec_store (signal + i,
        vec_load (signal + later)
            + vec_load (frame + i) * vec_load (window + i));
    vec_store (
        signal + later, vec_load (frame + later) * vec_load (window + later));
  }
}

void
KERNEL (weigh) (
    UpmixSpectrum out, UpmixSpectrum in, const float *gains, size_t bins)
{
  for (size_t k = 0; k < bins; k += LANES)
    complex_store (
        out, k, complex_scale (complex_load (in, k), vec_load (gains + k)));
}
