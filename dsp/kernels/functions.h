/* Elementary functions on vectors, good to about 1e-6.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "kernels/complex.h"

/* To the nearest whole number, for magnitudes below 2^22. */
INLINE Vec
vec_round (Vec x)
{
  return (x + 0x1.8p23f) - 0x1.8p23f;
}

/* 0 up to `low`, 1 from `high` on, and without a corner between. */
INLINE Vec
vec_smoothstep (Vec x, float low, float high)
{
  x = vec_clamp ((x - low) * (1 / (high - low)), 0, 1);
  return x * x * (3 - 2 * x);
}

/* exp (2 pi j turns): Taylor's series at a quarter of the angle, squared
 * twice. */
INLINE Complex
complex_turn (Vec turns)
{
  Vec x = (turns - vec_round (turns)) * (float) M_PI_2, xx = x * x;
  Complex z = {
    1
        + xx
            * (-1.0f / 2
                + xx * (1.0f / 24 + xx * (-1.0f / 720 + xx * (1.0f / 40320)))),
    x
        * (1
            + xx
                * (-1.0f / 6
                    + xx
                        * (1.0f / 120
                            + xx * (-1.0f / 5040 + xx * (1.0f / 362880))))),
  };

  z = complex_mul (z, z);
  return complex_mul (z, z);
}
