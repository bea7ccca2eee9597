/* The covariance of a stereo bin, and what follows from it.
 *
 * Nothing here divides by the cross term or the determinant, as the papers'
 * forms do, so mono, hard-panned and silent input need no special case.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "simd/complex.h"
#include "split/method.h"

typedef struct {
  Complex left, right;
} Stereo;

/* The Hermitian matrix (left, cross; conj cross, right). */
typedef struct {
  Vec left, right;
  Complex cross;
} Covariance;

/* A covariance divided by its trace, and its eigenvalues. */
typedef struct {
  Covariance unit;
  Vec gap; /* major - minor: the share of primary power */
  Vec major, minor;
} Geometry;

/* Real weights on left and right. */
typedef struct {
  Vec left, right;
} Weights;

INLINE Stereo
stereo_load (const UpmixSpectrum spectra[2], size_t bin)
{
  return (Stereo){
    complex_load (spectra[0], bin),
    complex_load (spectra[1], bin),
  };
}

INLINE void
stereo_store (const UpmixSpectrum spectra[2], size_t bin, Stereo x)
{
  complex_store (spectra[0], bin, x.left);
  complex_store (spectra[1], bin, x.right);
}

INLINE Complex
stereo_weigh (Stereo x, Weights weights)
{
  return complex_mix (x.left, weights.left, x.right, weights.right);
}

INLINE Vec
stereo_power (Stereo x)
{
  return complex_power (x.left) + complex_power (x.right);
}

INLINE Covariance
covariance_of (Stereo x)
{
  return (Covariance){ complex_power (x.left), complex_power (x.right),
    complex_mul_conj (x.left, x.right) };
}

/* Dividing by the trace first keeps the squares within single precision. Adding
 * TINY_POWER to every term makes silence look like a centred source, so that it
 * needs no special case. */
INLINE Geometry
geometry_of (Covariance c)
{
  Vec left = c.left + TINY_POWER, right = c.right + TINY_POWER;
  Vec scale = 1 / (left + right);
  Covariance unit = { left * scale, right * scale,
    { (c.cross.re + TINY_POWER) * scale, c.cross.im * scale } };
  Vec difference = unit.left - unit.right;
  Vec gap = vec_min (vec_splat (1),
      vec_sqrt (difference * difference + 4 * complex_power (unit.cross)));

  return (Geometry){ unit, gap, (1 + gap) * 0.5f, (1 - gap) * 0.5f };
}

/* Adds up the lanes of each term, and gives every lane that real covariance,
 * divided by its trace. */
INLINE Covariance
direction_of_sums (Vec left, Vec right, Vec cross)
{
  Covariance sum = { vec_splat (vec_sum (left)), vec_splat (vec_sum (right)),
    { vec_splat (vec_sum (cross)) } };

  return geometry_of (sum).unit;
}

/* The centre's Wiener weights: (15) of Paulus and Torcoli, "Geometrically-
 * Motivated Primary-Ambient Decomposition With Center-Channel Extraction".
 * With c the cross term, l = left - c and r = right - c, the centre is
 * c (r L + l R) / (l r + c (l + r)). Adding a little to l and r makes mono come
 * out as (L + R) / 2. The trace has to be near 1. */
INLINE Weights
center_weights_of (Covariance c, Vec trace)
{
  Vec center =
      vec_min (vec_max (c.cross.re, vec_splat (0)), vec_min (c.left, c.right));
  Vec left = c.left - center + 1e-7f * trace;
  Vec right = c.right - center + 1e-7f * trace;
  Vec scale = center / (left * right + center * (left + right));

  return (Weights){ right * scale, left * scale };
}

INLINE Weights
center_weights (Covariance unit)
{
  return center_weights_of (unit, vec_splat (1));
}

INLINE Stereo
stereo_sub (Stereo a, Stereo b)
{
  return (Stereo){
    complex_sub (a.left, b.left),
    complex_sub (a.right, b.right),
  };
}

INLINE Stereo
stereo_add (Stereo a, Stereo b)
{
  return (Stereo){
    complex_add (a.left, b.left),
    complex_add (a.right, b.right),
  };
}

INLINE Stereo
stereo_scale (Stereo x, Vec gain)
{
  return (Stereo){
    complex_scale (x.left, gain),
    complex_scale (x.right, gain),
  };
}

/* A running mean. It is a weighted sum, because the rounding of a
 * difference could leave a matrix that is no covariance, if the step is near 1
 * and the sound has just fallen by 70 dB. */
INLINE Covariance
covariance_smooth (Covariance *mean, Covariance now, float step)
{
  float keep = 1 - step;

  mean->left = keep * mean->left + step * now.left;
  mean->right = keep * mean->right + step * now.right;
  mean->cross.re = keep * mean->cross.re + step * now.cross.re;
  mean->cross.im = keep * mean->cross.im + step * now.cross.im;
  return *mean;
}

/* For a model in which the channels of a source are in phase. */
INLINE Covariance
covariance_real (Covariance c)
{
  c.cross.im = vec_splat (0);
  return c;
}

/* V x: the part of x along the main eigenvector. The projector V is
 * I / 2 + (C - I / 2) / gap, for a C of unit trace. */
INLINE Stereo
principal_part (Geometry g, Stereo x)
{
  Vec scale = 1 / vec_max (g.gap, vec_splat (1e-6f));
  Vec balance = (g.unit.left - g.unit.right) * scale * 0.5f;
  Complex cross = complex_scale (g.unit.cross, scale);

  return (Stereo){
    complex_add (
        complex_scale (x.left, 0.5f + balance), complex_mul (x.right, cross)),
    complex_add (complex_scale (x.right, 0.5f - balance),
        complex_mul_conj (x.left, cross)),
  };
}

/* 1 - minor / major: the share of the principal part that is primary. */
INLINE Vec
wiener_gain (Geometry g)
{
  return g.gap / g.major;
}
