/* Vectors of complex bins.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/vector.h"

/* A power far below any sound, that keeps a quotient finite in silence. */
#define TINY_POWER 1e-30f

typedef struct {
  Vec re, im;
} Complex;

INLINE Complex
complex_load (UpmixSpectrum spectrum, size_t bin)
{
  Complex x = { vec_load (spectrum.re + bin), vec_load (spectrum.im + bin) };

  return x;
}

INLINE void
complex_store (UpmixSpectrum spectrum, size_t bin, Complex x)
{
  vec_store (spectrum.re + bin, x.re);
  vec_store (spectrum.im + bin, x.im);
}

INLINE Complex
complex_add (Complex a, Complex b)
{
  return (Complex){ a.re + b.re, a.im + b.im };
}

INLINE Complex
complex_sub (Complex a, Complex b)
{
  return (Complex){ a.re - b.re, a.im - b.im };
}

INLINE Complex
complex_scale (Complex a, Vec gain)
{
  return (Complex){ a.re * gain, a.im * gain };
}

INLINE Complex
complex_mul (Complex a, Complex b)
{
  return (Complex){ a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re };
}

/* a times the conjugate of b */
INLINE Complex
complex_mul_conj (Complex a, Complex b)
{
  return (Complex){ a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im };
}

/* a * gain_a + b * gain_b */
INLINE Complex
complex_mix (Complex a, Vec gain_a, Complex b, Vec gain_b)
{
  return complex_add (complex_scale (a, gain_a), complex_scale (b, gain_b));
}

INLINE Vec
complex_power (Complex a)
{
  return a.re * a.re + a.im * a.im;
}
