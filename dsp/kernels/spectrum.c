/* The passes on either side of the transforms.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kernels/build.h"

void
KERNEL (window) (float *packed, const float *a, const float *b,
    const float *window, size_t frames)
{
  for (size_t i = 0; i < frames; i += LANES) {
    Vec w = vec_load (window + i);

    vec_store_zipped (
        packed + 2 * i, w * vec_load (a + i), w * vec_load (b + i));
  }
}

INLINE Complex
load_packed (const float *packed, size_t bin)
{
  Vec low = vec_load (packed + 2 * bin);
  Vec high = vec_load (packed + 2 * bin + LANES);

  return (Complex){ vec_even (low, high), vec_odd (low, high) };
}

/* With Z the transform of a + jb, and M[k] = conj Z[size - k]:
 * 2A = Z + M and 2jB = Z - M. The window holds the factor of a half. */
void
KERNEL (unpack) (float *packed, size_t size, UpmixSpectrum a, UpmixSpectrum b)
{
  size_t nyquist = size / 2;

  packed[2 * size] = packed[0];
  packed[2 * size + 1] = packed[1];
  for (size_t k = 0; k < nyquist; k += LANES) {
    Complex z = load_packed (packed, k);
    Complex m = load_packed (packed, size - k - (LANES - 1));
    Vec re = vec_reverse (m.re), im = vec_reverse (m.im);

    complex_store (a, k, (Complex){ z.re + re, z.im - im });
    complex_store (b, k, (Complex){ z.im + im, re - z.re });
  }
  a.re[nyquist] = 2 * packed[size];
  b.re[nyquist] = 2 * packed[size + 1];
  a.im[nyquist] = b.im[nyquist] = 0;
}

void
KERNEL (pack) (float *packed, size_t size, UpmixSpectrum a, UpmixSpectrum b)
{
  size_t nyquist = size / 2;

  for (size_t k = 0; k < nyquist; k += LANES) {
    Complex x = complex_load (a, k), y = complex_load (b, k);
    Vec re = x.re + y.im, im = y.re - x.im;

    vec_store_zipped (packed + 2 * k, x.re - y.im, x.im + y.re);
    vec_store_zipped (packed + 2 * (size - k - (LANES - 1)), vec_reverse (re),
        vec_reverse (im));
  }
  packed[size] = a.re[nyquist];
  packed[size + 1] = b.re[nyquist];
}

void
KERNEL (overlap) (
    const float *packed, const float *window, size_t hop, float *a, float *b)
{
  for (size_t i = 0; i < hop; i += LANES) {
    Complex head =
        complex_scale (load_packed (packed, i), vec_load (window + i));
    Complex tail = complex_scale (
        load_packed (packed, hop + i), vec_load (window + hop + i));

    vec_store (a + i, vec_load (a + hop + i) + head.re);
    vec_store (b + i, vec_load (b + hop + i) + head.im);
    vec_store (a + hop + i, tail.re);
    vec_store (b + hop + i, tail.im);
  }
}

void
KERNEL (weigh) (
    UpmixSpectrum out, UpmixSpectrum in, const float *weight, size_t bins)
{
  for (size_t k = 0; k < bins; k += LANES)
    complex_store (
        out, k, complex_scale (complex_load (in, k), vec_load (weight + k)));
}
