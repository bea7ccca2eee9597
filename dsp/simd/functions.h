/* Elementary functions on vectors, good to about 5e-6.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/complex.h"

/* To the nearest whole number, for magnitudes below 2^22. */
INLINE Vec
vec_round (Vec x)
{
  return (x + 0x1.8p23f) - 0x1.8p23f;
}

/* 2^x, which stops at 2^-100 and 2^100. The whole part of x goes into the
 * exponent, and the rest into the polynomial with the least relative error. */
INLINE Vec
vec_exp2 (Vec x)
{
  /* The lowest bits of this sum are the whole part. */
  Vec limited = vec_clamp (x, -100, 100), sum = limited + 0x1.8p23f;
  Vec y = limited - (sum - 0x1.8p23f), yy = y * y;
  Vec rest = (1 + y * 0.69312419f)
      + yy * (0.24024099f + y * 0.055906428f + yy * 0.0095828535f);

  return (Vec) ((VecInt) rest + (VecInt) ((VecBits) sum << 23));
}

/* For a positive and normal x. With its mantissa m scaled to lie between
 * sqrt (1/2) and sqrt (2), log (m) = 2 atanh ((m - 1) / (m + 1)) has a short
 * series. */
INLINE Vec
vec_log2 (Vec x)
{
  VecInt exponent =
      ((VecInt) x - 0x3f3504f3) >> 23; /* the bits of sqrt (1/2) */
  Vec mantissa = (Vec) ((VecInt) x - exponent * (1 << 23));
  Vec y = (mantissa - 1) / (mantissa + 1), yy = y * y;

  return __builtin_convertvector(exponent, Vec)
      + y * (float) (2 * M_LOG2E)
      * (1 + yy * (1.0f / 3 + yy * (0.2f + yy * (1.0f / 7))));
}

/* The largest power of two up to a positive and normal x, and its inverse. */
INLINE Vec
vec_octave (Vec x, Vec *inverse)
{
  VecInt bits = (VecInt) x & 0x7f800000;

  *inverse = (Vec) (0x7f000000 - bits);
  return (Vec) bits;
}

INLINE Vec
vec_pow (Vec x, float exponent)
{
  return vec_exp2 (exponent * vec_log2 (x));
}

INLINE Vec
vec_sigmoid (Vec x)
{
  return 1 / (1 + vec_exp2 (x * (float) -M_LOG2E));
}

/* 0 up to `low`, 1 from `high` on, and without a corner between. */
INLINE Vec
vec_smoothstep (Vec x, float low, float high)
{
  x = vec_clamp ((x - low) * (1 / (high - low)), 0, 1);
  return x * x * (3 - 2 * x);
}

/* exp (2 pi j turns). Taylor's series converges fast at a quarter of the angle,
 * and squaring the result twice gives the whole angle. */
INLINE Complex
complex_phasor (Vec turns)
{
  Vec x = (turns - vec_round (turns)) * (float) M_PI_2, xx = x * x;
  Vec cosine = 1.0f / 24 + xx * (-1.0f / 720 + xx * (1.0f / 40320));
  Vec sine = 1.0f / 120 + xx * (-1.0f / 5040 + xx * (1.0f / 362880));
  Complex z = {
    1 + xx * (-1.0f / 2 + xx * cosine),
    x * (1 + xx * (-1.0f / 6 + xx * sine)),
  };

  z = complex_mul (z, z);
  return complex_mul (z, z);
}
