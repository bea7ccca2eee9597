/* The mid and the side of a stereo spectrum, as vectors of bins.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/neural/predictor.h"
#include "split/statistics.h"

typedef struct {
  Complex mid, side;
} MidSide;

/* This is cheaper than to keep them. */
INLINE MidSide
mid_side_at (const UpmixSpectrum input[2], size_t k)
{
  Stereo x = stereo_load (input, k);
  Complex half = complex_scale (x.left, vec_splat (0.5f));
  Complex other = complex_scale (x.right, vec_splat (0.5f));

  return (MidSide){ complex_add (half, other), complex_sub (half, other) };
}

/* The part of the mid that follows from the side. */
INLINE Complex
predicted_mid (UpmixPredictor predictor, size_t k, Complex side)
{
  return complex_scale (complex_mul (side, complex_load (predictor.cross, k)),
      1 / (vec_load (predictor.side + k) + 0.002f));
}
