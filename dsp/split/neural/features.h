/* What the network sees of a frame. The training calls this same code.
 *
 * Every feature is a ratio, and symmetric in left and right, so the result
 * depends neither on the level nor on which channel is which.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "split/neural/bands.h"
#include "split/statistics.h"

/* The quantities of a bin that are added up over each band. "Fast" refers to
 * the real covariance over 60 ms, and "slow" to the complex one over 500 ms. */
enum {
  /* Powers, whose ratio to that of the input is a feature of bins and bands. */
  FAST_RESIDUAL, /* of x - V x, which lies across the main direction */
  SLOW_RESIDUAL,
  FAST_MINOR, /* the smaller eigenvalue */
  SLOW_MINOR,
  FAST_TRACE,
  SLOW_TRACE,
  FLOOR, /* mean (power ^ 1/4) ^ 4, which peaks hardly move */
  OUT_OF_PHASE, /* 4 Im (L conj (R))^2 / power */
  POWERS,

  MAGNITUDE = POWERS, /* the square root of the power */
  CENTER, /* the power of the geometric centre */
  TIMES_PREVIOUS, /* the magnitude times that in the frame before */
  TIMES_SLOW, /* the magnitude times the square root of SLOW_TRACE */
  LEFT, /* the covariance of this frame alone */
  RIGHT,
  CROSS_RE,
  CROSS_IM,
  QUANTITIES
};

/* What the gains are applied to, besides the input and the centre. */
typedef struct {
  Stereo fast_residual, slow_residual;
  /* How far the network's gains count: m^2 / (m^2 + 2e-6), with m the smaller
   * eigenvalue's share of the trace. It is near 1 but for a lone panned source,
   * which geometry splits exactly. */
  Vec network_share;
} Candidates;

typedef struct {
  Covariance fast, slow;
  Vec floor, magnitude;
} BinState;

typedef struct {
  Covariance slow[BANDS / LANES];
  Vec power[BANDS / LANES];
  float total;
  int frames;
  BinState bins[];
} FeaturesState;

/* The coefficients of the running means. */
typedef struct {
  float fast, slow, floor;
} Steps;

typedef struct {
  Bands bands;
  Steps steps; /* once the means have settled */
  float duration; /* the logarithm of the hop time against the usual one */
  FeaturesState *state;
  /* By vector of bins. */
  Vec (*quantities)[QUANTITIES];
  Candidates *candidates;
  float *power, *residual; /* by bin, with zeros beyond both ends */
  Row position, sums[QUANTITIES];
} Features;

#define features_init KERNEL (features_init)
#define features_of_bands KERNEL (features_of_bands)

/* Failure shows in the arena. */
void features_init (Features *self, const UpmixSplit *split, UpmixArena *arena);
/* Takes in a frame. It also leaves the geometric centre in the split. */
void features_of_bands (
    Features *self, UpmixSplit *split, Row features[BAND_FEATURES]);

/* About log10 (ratio + least) / 2, up to a ratio of 1e4. The bits of a float
 * are its logarithm, interpolated linearly within each octave. */
INLINE Vec
log_ratio_from (Vec ratio, float least)
{
  VecInt bits = (VecInt) vec_min (ratio + least, vec_splat (1e4f));

  return __builtin_convertvector(bits - (127 << 23), Vec) * (0.15f / (1 << 23));
}

INLINE Vec
log_ratio (Vec ratio)
{
  return log_ratio_from (ratio, 1e-4f);
}

/* The mean of the bins that are `near` and `near + 1` away. */
INLINE Vec
mean_around (const float *bin, int near)
{
  Vec sum = vec_load (bin - near - 1) + vec_load (bin - near)
      + vec_load (bin + near) + vec_load (bin + near + 1);

  return sum * 0.25f;
}

/* Those of the vector of bins from k on, whose input is x, but for the constant
 * last one. It follows features_of_bands(). */
INLINE void
features_of_bins (
    const Features *self, size_t k, Stereo x, Vec features[BIN_FEATURES - 1])
{
  Vec scale = 1 / (vec_load (self->power + k) + TINY_POWER);

  FOR_UNROLLED (int i = 0; i < POWERS; i++)
    features[i] = log_ratio (self->quantities[k / LANES][i] * scale);
  features[POWERS] =
      log_ratio (complex_power (complex_sub (x.left, x.right)) * scale);
  features[POWERS + 1] = log_ratio (mean_around (self->power + k, 2) * scale);
  features[POWERS + 2] =
      log_ratio (mean_around (self->residual + k, 1) * scale);
}

/* `gain` times b S, the least-squares prediction of M = L + R from S = L - R.
 * With the slow covariance scaled to a trace of 1,
 * b = E (M conj (S)) / E |S|^2 = (left - right - 2j Im cross) / (1 - 2 Re
 * cross), whose denominator is raised by 0.01 to keep it from 0. */
INLINE Complex
mid_predicted_from_side (const Features *self, size_t k, Stereo x, Vec gain)
{
  Covariance unit = geometry_of (self->state->bins[k / LANES].slow).unit;
  Complex b = { unit.left - unit.right, -2 * unit.cross.im };

  b = complex_scale (b, gain / (1.01f - 2 * unit.cross.re));
  return complex_mul (b, complex_sub (x.left, x.right));
}
