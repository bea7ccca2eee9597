/* The passes on either side of the FFT.
 *
 * A real signal travels as a complex one of half the length, with its even
 * samples as the real part. With Z the transform of that, and Z' [k] the
 * conjugate of Z [half - k], the signal's own transform is
 * (Z + Z') / 2 + (Z - Z') / 2j * exp (-2 pi j k / size).
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "base/stft_kernels.h"

#include "simd/complex.h"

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
  Vec low = vec_load (packed + 2 * bin);
  Vec high = vec_load (packed + 2 * bin + LANES);

  return (Complex){ vec_even (low, high), vec_odd (low, high) };
}

INLINE Complex
mirror (Complex x)
{
  return (Complex){ vec_reverse (x.re), -vec_reverse (x.im) };
}

/* Each step does a vector of bins from either end of the spectrum. The factor
 * of 1/2 is already in the analysis window. */
void
KERNEL (unpack) (
    UpmixSpectrum out, float *packed, UpmixSpectrum twiddles, size_t half)
{
  packed[2 * half] = packed[0];
  packed[2 * half + 1] = packed[1];
  for (size_t k = 0, far = half - (LANES - 1); k < half / 2;
       k += LANES, far -= LANES) {
    Complex z = load_packed (packed, k), m = mirror (load_packed (packed, far));
    Complex even = complex_add (z, m);
    Complex odd = complex_mul (complex_sub (z, m), complex_load (twiddles, k));

    complex_store (out, k, complex_add (even, odd));
    complex_store (out, far, mirror (complex_sub (even, odd)));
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
    Complex x = complex_load (in, k), m = mirror (complex_load (in, far));
    Complex even = complex_add (x, m);
    Complex odd =
        complex_mul_conj (complex_sub (x, m), complex_load (twiddles, k));
    Complex near = complex_add (even, odd),
            other = mirror (complex_sub (even, odd));

    vec_store_zipped (packed + 2 * k, near.re, near.im);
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
