/* A real signal as a complex one of half the length.
 *
 * Its even samples are the real part. With Z the transform of that, and Z' [k]
 * the conjugate of Z [half - k], the signal's own transform is
 * (Z + Z') / 2 + (Z - Z') / 2j * exp (-2 pi j k / size).
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/complex.h"
#include "simd/shuffles.h"

/* A vector of bins from k up, and the conjugates of those from half - k down.
 */
typedef struct {
  Complex near, far;
} Ends;

INLINE Complex
complex_mirror (Complex x)
{
  return (Complex){ vec_reverse (x.re), -vec_reverse (x.im) };
}

/* `far` is the lowest of its bins. */
INLINE Ends
ends_load (UpmixSpectrum spectrum, size_t near, size_t far)
{
  return (Ends){ complex_load (spectrum, near),
    complex_mirror (complex_load (spectrum, far)) };
}

INLINE void
ends_store (UpmixSpectrum spectrum, size_t near, size_t far, Ends x)
{
  complex_store (spectrum, near, x.near);
  complex_store (spectrum, far, complex_mirror (x.far));
}

/* The factor of 1/2 is already in the analysis window. */
INLINE Ends
ends_unpack (Ends z, Complex twiddle)
{
  Complex even = complex_add (z.near, z.far);
  Complex odd = complex_mul (complex_sub (z.near, z.far), twiddle);

  return (Ends){ complex_add (even, odd), complex_sub (even, odd) };
}

INLINE Ends
ends_pack (Ends x, Complex twiddle)
{
  return ends_unpack (x, (Complex){ twiddle.re, -twiddle.im });
}
