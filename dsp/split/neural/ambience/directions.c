/* Where the sound of each band comes from.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/ambience/directions.h"

#include "split/neural/bins.h"
#include "split/neural/mid_side.h"

/* Of the running means, in seconds. */
#define FAST_TIME 0.06
#define SLOW_TIME 0.5

/* The slow means of the observer's first quantities. */
typedef struct {
  Vec mean[SUM_CROSS_IM + 1];
} BinState;

void
KERNEL (directions_init) (
    UpmixDirections *self, const UpmixStft *stft, UpmixArena *arena)
{
  self->history =
      upmix_arena_alloc (arena, UPMIX_UNTIL_END, sizeof *self->history);
  self->bin_states = upmix_arena_alloc (
      arena, UPMIX_UNTIL_END, stft->bins / LANES * sizeof (BinState));
  self->quantities =
      upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, ACROSS_SUMS * stft->bins);
  self->slow = (UpmixBinDirections){
    upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, stft->bins),
    upmix_stft_new_spectrum (stft, arena),
  };
}

/* The power of across_direction(), from the observer's first quantities. */
INLINE Vec
power_across (HalfUnit u, const Vec *x)
{
  Vec along = u.cross.re * x[SUM_CROSS_RE] + u.cross.im * x[SUM_CROSS_IM];

  return vec_max ((0.5f - u.center) * x[SUM_MID]
          + (0.5f + u.center) * x[SUM_SIDE] - 2 * along,
      vec_splat (0));
}

/* This is shape_main_direction() without the division by the power, which only
 * has to keep the squares within single precision. */
static void
follow_bins (
    const UpmixDirections *self, const UpmixObserver *observer, float step)
{
  const size_t bins = observer->bins;
  const float *now = observer->quantities;
  float *across = self->quantities;
  BinState *state = self->bin_states;
  const UpmixBinDirections slow = self->slow;

  for (size_t k = 0; k < bins; k += LANES, state++) {
    Vec x[SUM_CROSS_IM + 1], mean[SUM_CROSS_IM + 1], power, octave, scale,
        length;
    HalfUnit half;

    FOR_UNROLLED (int i = 0; i <= SUM_CROSS_IM; i++) {
      x[i] = vec_load (now + i * bins + k);
      state->mean[i] = mean[i] = (1 - step) * state->mean[i] + step * x[i];
    }
    power = mean[SUM_MID] + mean[SUM_SIDE] + TINY_POWER;
    octave = vec_octave (power, &scale);
    half.center = (mean[SUM_MID] - mean[SUM_SIDE] + TINY_POWER) * scale;
    half.cross = complex_scale (
        (Complex){ mean[SUM_CROSS_RE], mean[SUM_CROSS_IM] }, scale + scale);
    length = vec_sqrt (half.center * half.center + complex_power (half.cross));
    scale = 0.5f / vec_max (length, vec_splat (1e-6f));
    half = (HalfUnit){ half.center * scale, complex_scale (half.cross, scale) };
    vec_store (slow.center + k, half.center);
    complex_store (slow.cross, k, half.cross);
    vec_store (across + ACROSS_SLOW * bins + k,
        0.5f * vec_max (power - length * octave, vec_splat (0)));
    vec_store (across + ACROSS_NOW * bins + k, power_across (half, x));
  }
}

INLINE void
follow (UpmixCovariances *mean, const UpmixCovariances *now, int b, float step)
{
  row_smooth (&mean->power, b, row_load (&now->power, b), step);
  FOR_UNROLLED (int i = 0; i < AXES; i++)
    row_smooth (&mean->axis[i], b, row_load (&now->axis[i], b), step);
}

INLINE void
take_sums (UpmixCovariances *now, const UpmixRow *sums, int b)
{
  Vec mid = row_load (&sums[SUM_MID], b), side = row_load (&sums[SUM_SIDE], b);

  row_store (&now->power, b, mid + side);
  row_store (&now->axis[AXIS_CENTER], b, mid - side);
  row_store (&now->axis[AXIS_LEFT], b, 2 * row_load (&sums[SUM_CROSS_RE], b));
  row_store (&now->axis[AXIS_PHASE], b, 2 * row_load (&sums[SUM_CROSS_IM], b));
}

INLINE void
offer_candidates (UpmixCandidates *candidates, Shape fast, int b)
{
  Vec unit[AXIS_PHASE], left = fast.axis[AXIS_LEFT] * 0.5f;
  Vec minor = shape_main_direction (&fast, AXIS_PHASE, unit);
  Weights center = center_weights ((Covariance){
      0.5f + left, 0.5f - left, { fast.axis[AXIS_CENTER] * 0.5f } });

  FOR_UNROLLED (int i = 0; i < AXIS_PHASE; i++)
    row_store (&candidates->fast[i], b, unit[i]);
  row_store (
      &candidates->network_share, b, minor * minor / (minor * minor + 2e-6f));
  row_store (&candidates->center_from_mid, b, center.left + center.right);
  row_store (&candidates->center_from_side, b, center.left - center.right);
}

void
KERNEL (find_directions) (UpmixDirections *self, const UpmixObserver *observer)
{
  UpmixHistory *history = self->history;
  float fast_step = upmix_observer_step (observer, FAST_TIME);
  float slow_step = upmix_observer_step (observer, SLOW_TIME);

  follow_bins (self, observer, slow_step);
  sum_by_band (&observer->bands, self->quantities, observer->bins, ACROSS_SUMS,
      self->across);

  history->last = history->now;
  for (int b = 0; b < UPMIX_BANDS; b += LANES) {
    take_sums (&history->now, observer->sums, b);
    follow (&history->fast, &history->now, b, fast_step);
    follow (&history->slow, &history->now, b, slow_step);
    offer_candidates (&self->candidates, shape_at (&history->fast, b), b);
  }
}
