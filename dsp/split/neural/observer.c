/* What both networks start from: the powers of each band in a frame.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/observer.h"

#include "split/neural/bins.h"
#include "split/neural/mid_side.h"

/* Of the running means, in seconds. */
#define DIRECTION_TIME 0.3
#define LEVEL_TIME 2.0

/* Of the mid, as unit phasors. */
typedef struct {
  Complex phase, advance;
} Phases;

void
KERNEL (observer_init) (UpmixObserver *self, const UpmixStream *stream,
    const UpmixStft *stft, UpmixArena *arena)
{
  upmix_bands_init (&self->bands, stft, stream->rate, arena);
  self->bins = stft->bins;
  self->hop_time = stream->hop_time;
  self->state = upmix_arena_alloc (arena, UPMIX_UNTIL_END, sizeof *self->state);
  self->predictor = (UpmixPredictor){
    { upmix_arena_floats (arena, UPMIX_UNTIL_END, stft->bins),
        upmix_arena_floats (arena, UPMIX_UNTIL_END, stft->bins) },
    upmix_arena_floats (arena, UPMIX_UNTIL_END, stft->bins),
  };
  self->phases = upmix_arena_alloc (
      arena, UPMIX_UNTIL_END, stft->bins / LANES * sizeof (Phases));
  self->quantities =
      upmix_arena_floats (arena, UPMIX_UNTIL_DESTROY, SUMS * stft->bins);
}

/* A steady tone advances its phase by the same angle in every hop. This is 0
 * for that, and 1 for the opposite angle. */
INLINE Vec
change_of_advance (Phases *state, Complex mid, Vec power)
{
  Complex phase = complex_scale (mid, 1 / vec_sqrt (power + TINY_POWER));
  Complex advance = complex_mul_conj (phase, state->phase);
  Vec change = complex_power (complex_sub (advance, state->advance)) * 0.25f;

  state->phase = phase;
  state->advance = advance;
  return change;
}

/* The work on the bins is in two loops. Each division waits for a long chain of
 * results, and the processor overlaps the steps of a short loop better. */
static void
follow_powers (const UpmixObserver *self, float step)
{
  const UpmixSpectrum input[] = { self->input[0], self->input[1] };
  const size_t bins = self->bins;
  const UpmixPredictor predictor = self->predictor;
  float *quantities = self->quantities;
  Vec keep = vec_splat (1 - step);

  for (size_t k = 0; k < bins; k += LANES) {
    MidSide x = mid_side_at (input, k);
    Complex cross = complex_mul_conj (x.mid, x.side);
    Vec mid = complex_power (x.mid), side = complex_power (x.side);
    Vec scale = 1 / (mid + side + TINY_POWER), weight = step * scale;
    const Vec q[] = { [SUM_MID] = mid,
      [SUM_SIDE] = side,
      [SUM_CROSS_RE] = cross.re,
      [SUM_CROSS_IM] = cross.im,
      [SUM_OUT_OF_PHASE] = 4 * cross.im * (cross.im * scale) };

    complex_store (predictor.cross, k,
        complex_mix (cross, weight, complex_load (predictor.cross, k), keep));
    vec_store (predictor.side + k,
        weight * side + keep * vec_load (predictor.side + k));
    FOR_UNROLLED (size_t i = 0; i < UPMIX_COUNT (q); i++)
      vec_store (quantities + i * bins + k, q[i]);
  }
}

static void
follow_mid (const UpmixObserver *self)
{
  const UpmixSpectrum input[] = { self->input[0], self->input[1] };
  const size_t bins = self->bins, end = self->bands.summed_bins;
  const UpmixPredictor predictor = self->predictor;
  Phases *phases = self->phases;
  float *quantities = self->quantities;

  for (size_t k = 0; k < end; k += LANES, phases++) {
    Vec power = vec_load (quantities + SUM_MID * bins + k);
    MidSide x = mid_side_at (input, k);
    Complex predicted = predicted_mid (predictor, k, x.side);

    vec_store (quantities + SUM_UNSTEADY * bins + k,
        power * change_of_advance (phases, x.mid, power));
    vec_store (quantities + SUM_UNPREDICTED * bins + k,
        complex_power (complex_sub (x.mid, predicted)));
  }
}

void
KERNEL (observe) (UpmixObserver *self, const UpmixSpectrum input[2])
{
  UpmixObserverState *state = self->state;

  state->frames += state->frames < INT32_MAX;
  self->input[0] = input[0];
  self->input[1] = input[1];
  follow_powers (self, upmix_observer_step (self, DIRECTION_TIME));
  follow_mid (self);
  sum_by_band (&self->bands, self->quantities, self->bins, SUMS, self->sums);

  self->power =
      row_sum (&self->sums[SUM_MID]) + row_sum (&self->sums[SUM_SIDE]);
  state->level +=
      upmix_observer_step (self, LEVEL_TIME) * (self->power - state->level);
  self->per_level = 1 / (state->level + TINY_POWER);
  self->quiet = 1e-9f * state->level + TINY_POWER;
}
