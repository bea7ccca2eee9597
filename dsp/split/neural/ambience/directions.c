/* Where the sound of each band comes from.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/ambience/directions.h"

#include "split/neural/bins.h"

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
  self->across_mid = upmix_stft_new_spectrum (stft, arena);
  self->across_side = upmix_stft_new_spectrum (stft, arena);
}

/* What lies across the unit vector u has the mid ((1 - u_center) M - c S) / 2
 * and the side ((1 + u_center) S - conj (c) M) / 2, with c = u_left + j
 * u_phase.
 */
INLINE void
follow_bins (
    UpmixDirections *self, const UpmixObserver *observer, size_t k, float step)
{
  Vec *mean = ((BinState *) self->bin_states)[k / LANES].mean;
  Complex m = complex_load (observer->mid, k),
          s = complex_load (observer->side, k);
  Complex cross, mid, side;
  Vec unit[AXES], minor;
  Shape slow;

  FOR_UNROLLED (int i = 0; i <= SUM_CROSS_IM; i++)
    mean[i] = (1 - step) * mean[i]
        + step * vec_load (observer->quantities + i * observer->bins + k);
  slow =
      shape_of (mean[SUM_MID] + mean[SUM_SIDE], mean[SUM_MID] - mean[SUM_SIDE],
          2 * mean[SUM_CROSS_RE], 2 * mean[SUM_CROSS_IM]);
  minor = shape_main_direction (&slow, AXES, unit);
  cross = (Complex){ -0.5f * unit[AXIS_LEFT], -0.5f * unit[AXIS_PHASE] };
  mid = complex_add (complex_mul (s, cross),
      complex_scale (m, 0.5f - 0.5f * unit[AXIS_CENTER]));
  side = complex_add (complex_mul_conj (m, cross),
      complex_scale (s, 0.5f + 0.5f * unit[AXIS_CENTER]));

  complex_store (self->across_mid, k, mid);
  complex_store (self->across_side, k, side);
  vec_store (self->quantities + ACROSS_NOW * observer->bins + k,
      complex_power (mid) + complex_power (side));
  vec_store (
      self->quantities + ACROSS_SLOW * observer->bins + k, minor * slow.power);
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

  for (size_t k = 0; k < observer->bins; k += LANES)
    follow_bins (self, observer, k, slow_step);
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
