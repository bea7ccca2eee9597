/* What both networks start from: the powers of each band in a frame.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/observer.h"

#include "split/neural/bins.h"
#include "split/statistics.h"

/* Of the running means, in seconds. */
#define DIRECTION_TIME 0.3
#define LEVEL_TIME 2.0

typedef struct {
  /* Means of M conj (S) and |S|^2, each over the power of its own frame. So the
   * frames that a loud voice fills do not outweigh the others. */
  Complex cross;
  Vec side;
  Complex phase, advance; /* of the mid, as unit phasors */
} BinState;

void
KERNEL (observer_init) (UpmixObserver *self, const UpmixStream *stream,
    const UpmixStft *stft, UpmixArena *arena)
{
  upmix_bands_init (&self->bands, stft, stream->rate, arena);
  self->bins = stft->bins;
  self->hop_time = stream->hop_time;
  self->state = upmix_arena_alloc (arena, UPMIX_UNTIL_END, sizeof *self->state);
  self->bin_states = upmix_arena_alloc (
      arena, UPMIX_UNTIL_END, stft->bins / LANES * sizeof (BinState));
  self->quantities =
      upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, SUMS * stft->bins);
  self->mid = upmix_stft_new_spectrum (stft, arena);
  self->side = upmix_stft_new_spectrum (stft, arena);
  self->predicted = upmix_stft_new_spectrum (stft, arena);
}

/* A steady tone advances its phase by the same angle in every hop. This is 0
 * for that, and 1 for the opposite angle. */
INLINE Vec
change_of_advance (BinState *state, Complex mid, Vec power)
{
  Complex phase = complex_scale (mid, 1 / vec_sqrt (power + TINY_POWER));
  Complex advance = complex_mul_conj (phase, state->phase);
  Vec change = complex_power (complex_sub (advance, state->advance)) * 0.25f;

  state->phase = phase;
  state->advance = advance;
  return change;
}

INLINE void
observe_bins (UpmixObserver *self, Stereo x, size_t k, float step)
{
  BinState *state = (BinState *) self->bin_states + k / LANES;
  Complex mid = complex_scale (complex_add (x.left, x.right), vec_splat (0.5f));
  Complex side =
      complex_scale (complex_sub (x.left, x.right), vec_splat (0.5f));
  Complex cross = complex_mul_conj (mid, side), predicted;
  Vec q[SUMS] = { complex_power (mid), complex_power (side), cross.re,
    cross.im };
  Vec keep = vec_splat (1 - step);
  Vec scale = 1 / (q[SUM_MID] + q[SUM_SIDE] + TINY_POWER),
      weight = step * scale;

  state->cross = complex_mix (state->cross, keep, cross, weight);
  state->side = keep * state->side + weight * q[SUM_SIDE];
  predicted = complex_mul (
      side, complex_scale (state->cross, 1 / (state->side + 0.002f)));
  q[SUM_OUT_OF_PHASE] = 4 * cross.im * (cross.im * scale);
  q[SUM_UNPREDICTED] = complex_power (complex_sub (mid, predicted));
  q[SUM_UNSTEADY] = q[SUM_MID] * change_of_advance (state, mid, q[SUM_MID]);

  FOR_UNROLLED (int i = 0; i < SUMS; i++)
    vec_store (self->quantities + i * self->bins + k, q[i]);
  complex_store (self->mid, k, mid);
  complex_store (self->side, k, side);
  complex_store (self->predicted, k, predicted);
}

void
KERNEL (observe) (UpmixObserver *self, const UpmixSpectrum input[2])
{
  UpmixObserverState *state = self->state;
  float step;

  state->frames += state->frames < INT32_MAX;
  step = upmix_observer_step (self, DIRECTION_TIME);
  for (size_t k = 0; k < self->bins; k += LANES)
    observe_bins (self, stereo_load (input, k), k, step);
  sum_by_band (&self->bands, self->quantities, self->bins, SUMS, self->sums);

  self->power =
      row_sum (&self->sums[SUM_MID]) + row_sum (&self->sums[SUM_SIDE]);
  state->level +=
      upmix_observer_step (self, LEVEL_TIME) * (self->power - state->level);
  self->per_level = 1 / (state->level + TINY_POWER);
  self->quiet = 1e-9f * state->level + TINY_POWER;
}
