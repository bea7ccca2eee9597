/* Decodes Dolby Surround and Pro Logic II, bin by bin.
 *
 * An encoder puts a surround into left and right in opposite phase: the single
 * one of Dolby Surround equally, and the two of Pro Logic II by 0.87 on their
 * own side and 0.49 on the other. Its phase shift of 90 degrees is the same in
 * both, and so does not matter here.
 *
 * A direction has the balance b = (l - r) / (l + r), for its powers in left and
 * right. In opposite phase, that runs from 1 for front left, by 0.52 for the
 * left surround, to 0 behind the listener.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/decoder.h"
#include "simd/functions.h"
#include "split/statistics.h"

#define SURROUND_BALANCE 0.52f
/* Encoders differ. FFmpeg's has 0.5, and some have only a third. From here on,
 * a sound goes to one surround alone. */
#define LEAST_SURROUND_BALANCE (1.0f / 3)

/* What counts as evidence. A bin has one direction if that has this share of
 * its power. The exact ones are within so much of the balance, and have a phase
 * whose tangent is within so much. */
#define LEAST_GAP 0.9f
#define EVIDENT_BALANCE 0.51f
#define EXACT_BALANCE 0.025f
#define EXACT_PHASE 0.15f
#define NEAR_BALANCE 0.16f

UpmixDirectionWeights
KERNEL (observe_encoding) (UpmixDecoding *self, const UpmixSpectrum input[2])
{
  Covariance *means = self->means;
  Vec all = { 0 }, exact = { 0 }, near = { 0 }, count = { 0 }, zero = { 0 };

  for (size_t k = 0; k < self->bins; k += LANES) {
    Covariance now = covariance_of (stereo_load (input, k));
    Geometry g =
        geometry_of (covariance_smooth (&means[k / LANES], now, self->step));
    /* A few loud partials must not outweigh the many other bins. */
    Vec weight = vec_sqrt (vec_sqrt (now.left + now.right));
    Vec miss = vec_abs (
        vec_abs (g.unit.left - g.unit.right) - EVIDENT_BALANCE * g.gap);
    VecInt is_near =
        (g.gap > LEAST_GAP) & (g.unit.cross.re < 0) & (miss < NEAR_BALANCE);
    VecInt is_exact = is_near & (miss < EXACT_BALANCE)
        & (vec_abs (g.unit.cross.im) < -EXACT_PHASE * g.unit.cross.re);

    all += weight;
    exact += vec_select (is_exact, weight, zero);
    count += vec_select (is_exact, vec_splat (1), zero);
    near += vec_select (is_near & ~is_exact, weight, zero);
  }
  return (UpmixDirectionWeights){ vec_sum (all), vec_sum (exact),
    vec_sum (near), vec_sum (count) };
}

/* A sound between a front and its surround is the sum of both. The quieter
 * channel has only the surround, and so tells how much of the louder one is. */
INLINE Stereo
without_fronts (Stereo x, Vec balance)
{
  const float ratio = (1 + SURROUND_BALANCE) / (1 - SURROUND_BALANCE);
  Vec right_over_left = (1 - balance + 1e-9f) / (1 + balance + 1e-9f);

  return (Stereo){
    complex_scale (
        x.left, vec_sqrt (vec_min (ratio * right_over_left, vec_splat (1)))),
    complex_scale (
        x.right, vec_sqrt (vec_min (ratio / right_over_left, vec_splat (1)))),
  };
}

/* The gains of left and right that have this balance, and a power of 1. */
INLINE Weights
pan (Vec balance)
{
  return (Weights){ vec_sqrt (0.5f + 0.5f * balance),
    vec_sqrt (0.5f - 0.5f * balance) };
}

void
KERNEL (decode) (UpmixDecoding *self, const UpmixSpectrum input[2], float share)
{
  const Covariance *means = self->means;

  for (size_t k = 0; k < self->bins; k += LANES) {
    Geometry g = geometry_of (covariance_real (means[k / LANES]));
    Vec balance =
        vec_clamp ((g.unit.left - g.unit.right) / (g.gap + 1e-6f), -1, 1);
    Vec gain = vec_select (
        g.unit.cross.re < 0, share * wiener_gain (g), vec_splat (0));
    Stereo x = stereo_load (input, k);
    Stereo encoded =
        without_fronts (stereo_scale (principal_part (g, x), gain), balance);
    Weights from =
        pan (vec_clamp (balance, -SURROUND_BALANCE, SURROUND_BALANCE));
    Weights to = pan (vec_clamp (balance / LEAST_SURROUND_BALANCE, -1, 1));
    Complex source =
        stereo_weigh (encoded, (Weights){ from.left, -from.right });

    stereo_store (self->encoded, k, encoded);
    stereo_store (self->decoded, k,
        (Stereo){ complex_scale (source, to.left),
            complex_scale (source, to.right) });
    stereo_store (input, k, stereo_sub (x, encoded));
  }
}
