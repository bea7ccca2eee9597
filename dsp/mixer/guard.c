/* Keeps every speaker below the ceiling.
 *
 * First the centre and the surrounds hand their excess back to the fronts,
 * which leaves the fold-down as it was. Then a limiter lowers all speakers
 * alike, if any is still too loud.
 *
 * Both work on cells of a few samples. A gain runs in a line through each cell,
 * and is low enough for it at both ends. So each needs to see one cell ahead,
 * and the limiter also needs the samples that interpolation takes. Where the
 * hop shows a peak earlier than that, the gain comes down gently.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/guard.h"

#include "units.h"

#define ATTACK_TIME 0.005 /* from 1 to 0 */
#define HOLD_TIME 0.03f /* longer than half a period of any bass */
#define RELEASE_TIME 0.15
#define REACH (UPMIX_TRUE_PEAK_TAPS / 2)
/* Between samples lies at most this many times the largest of them. */
#define WORST_OVERSHOOT 2.2f
/* For what interpolation misses, and what a moving gain adds. */
#define TRUE_PEAK_MARGIN 0.98f

/* Some signals under one gain, for a hop and a cell. */
typedef struct {
  float *signal[UPMIX_FEEDS];
  int count;
  bool true_peak;
} Group;

/* It divides the hop, and makes the delay 16 frames for a hop of 256. */
static size_t
cell_of (size_t hop)
{
  size_t cell = 4;

  while (cell < 32 && 128 * cell <= hop)
    cell *= 2;
  return cell;
}

size_t
upmix_guard_delay (size_t hop)
{
  return 2 * cell_of (hop) + REACH;
}

void
upmix_guard_init (UpmixGuard *guard, UpmixStage *stage)
{
  Upmix *upmix = stage->upmix;

  guard->state = upmix_stage_state (stage, sizeof (UpmixGuardState));
  guard->cell = cell_of (upmix->hop);
  guard->gain = upmix_arena_floats (
      &upmix->arena, UPMIX_SPAN_TABLE, upmix->hop / guard->cell + 1);
  /* A sinc under a cosine window, for the quarters between two samples. */
  for (int phase = 0; phase < UPMIX_TRUE_PEAK_PHASES; phase++) {
    for (int tap = 0; tap < UPMIX_TRUE_PEAK_TAPS; tap++) {
      double middle = UPMIX_TRUE_PEAK_TAPS / 2.0 - 1
          + (phase + 1.0) / (UPMIX_TRUE_PEAK_PHASES + 1);
      double x = M_PI * (tap - middle);

      guard->taps[phase][tap] =
          (float) (sin (x) / x * cos (x / UPMIX_TRUE_PEAK_TAPS));
    }
  }
}

/* Leaves the peak of each cell in guard->gain. Returns false instead if all
 * are below the ceiling. */
static bool
find_peaks (
    UpmixGuard *guard, UpmixStage *stage, const Group *group, float ceiling)
{
  const Upmix *upmix = stage->upmix;
  size_t cell = guard->cell, frames = upmix->hop + cell;
  bool any = false;

  for (size_t j = 0; j <= upmix->hop / cell; j++)
    guard->gain[j] = 0;
  for (int c = 0; c < group->count; c++) {
    const float *signal = group->signal[c];
    float peak =
        upmix->kernels->peak (signal, frames + (group->true_peak ? REACH : 0));

    if (peak * (group->true_peak ? WORST_OVERSHOOT : 1) <= ceiling)
      continue;
    if (group->true_peak) {
      upmix->kernels->true_peaks (
          stage->scratch[0], signal, *guard->taps, frames);
      signal = stage->scratch[0];
    }
    for (size_t j = 0; j <= upmix->hop / cell; j++) {
      peak = guard->gain[j];
      for (size_t i = j * cell; i < (j + 1) * cell; i++)
        peak = fabsf (signal[i]) > peak ? fabsf (signal[i]) : peak;
      guard->gain[j] = peak;
      any |= peak > ceiling;
    }
  }
  return any;
}

/* Leaves the gain at each border of the hop's cells in guard->gain, and
 * returns the deepest cut. If that is 0, there is nothing to do. */
static float
plan (UpmixGuard *guard, UpmixStage *stage, const Group *group,
    UpmixGuardGain *state)
{
  const Upmix *upmix = stage->upmix;
  size_t cells = upmix->hop / guard->cell;
  float ceiling =
      stage->config.guard ? upmix_from_db (stage->config.ceiling) : INFINITY;
  float time = (float) guard->cell / (float) upmix->config.rate;
  /* Nothing recovers in the padding of a drain. */
  float release =
      upmix->valid == upmix->hop ? upmix_smoothing (time, RELEASE_TIME) : 0;
  float *gain = guard->gain, before, least;

  ceiling *= group->true_peak ? TRUE_PEAK_MARGIN : 1;
  if (!find_peaks (guard, stage, group, ceiling) && state->cut == 0)
    return 0;
  before = gain[0];
  least = gain[0] = 1 - state->cut;
  for (size_t j = 1; j <= cells; j++) {
    float peak = fmaxf (before, gain[j]), now = gain[j - 1];

    before = gain[j];
    state->hold -= state->hold > 0 && release > 0 ? time : 0;
    if (peak > ceiling && peak * now > 0.99f * ceiling)
      state->hold = HOLD_TIME;
    else if (state->hold <= 0)
      now = fminf (now + release * (1.01f - now), 1);
    /* A little less, for the rounding of the products. */
    gain[j] = peak > ceiling ? fminf (now, 0.999998f * ceiling / peak) : now;
    least = fminf (least, gain[j]);
  }
  for (size_t j = cells - 1; j > 0; j--)
    gain[j] = fminf (gain[j], gain[j + 1] * (1 + time / (float) ATTACK_TIME));
  state->cut = 1 - gain[cells];
  return 1 - least;
}

/* Spreads the planned gains over the samples. */
static const float *
draw (const UpmixGuard *guard, UpmixStage *stage)
{
  float *curve = stage->scratch[0], per_frame = 1 / (float) guard->cell;

  for (size_t j = 0; j < stage->upmix->hop / guard->cell; j++) {
    float from = guard->gain[j],
          slope = (guard->gain[j + 1] - from) * per_frame;

    for (int i = 0; i < (int) guard->cell; i++)
      curve[j * guard->cell + i] = from + slope * (float) i;
  }
  return curve;
}

static void
move_excess (
    const float *curve, float *from, float *to, float gain, size_t frames)
{
  for (size_t i = 0; i < frames; i++)
    to[i] += gain * from[i] * (1 - curve[i]);
}

/* Takes the feeds from `first` up to `end`, `lag` frames late. A `fold_down`
 * of 0 limits them, and any other hands back at that gain. */
static float
restrain (UpmixGuard *guard, UpmixStage *stage, UpmixGuardGain *state,
    UpmixFeed first, UpmixFeed end, size_t lag, float fold_down)
{
  Group group = { .true_peak = stage->config.true_peak && fold_down == 0 };
  size_t hop = stage->upmix->hop;
  const float *curve;
  float cut;

  for (UpmixFeed feed = first; feed < end; feed++)
    if (upmix_routing_has (stage->routing, feed))
      group.signal[group.count++] = stage->feed[feed] - lag;
  cut = plan (guard, stage, &group, state);
  if (cut == 0)
    return 0;

  curve = draw (guard, stage);
  for (int c = 0; c < group.count; c++) {
    for (int side = 0; side < 2 && fold_down > 0; side++)
      if (first == UPMIX_FEED_CENTER || c % 2 == side)
        move_excess (
            curve, group.signal[c], stage->feed[side] - lag, fold_down, hop);
    for (size_t i = 0; i < hop; i++)
      group.signal[c][i] *= curve[i];
  }
  return cut;
}

void
upmix_guard_run (UpmixGuard *guard, UpmixStage *stage)
{
  UpmixGuardState *state = guard->state;
  float center = restrain (guard, stage, &state->center, UPMIX_FEED_CENTER,
      UPMIX_FEED_LFE, guard->cell, M_SQRT1_2);
  float surround =
      restrain (guard, stage, &state->surround, UPMIX_FEED_SURROUND_LEFT,
          UPMIX_FEEDS, guard->cell, upmix_fold_down_gain (&stage->config));

  guard->handed_back = fmaxf (center, surround);
  guard->limited = restrain (guard, stage, &state->limiter, UPMIX_FEED_LEFT,
      UPMIX_FEEDS, upmix_guard_delay (stage->upmix->hop), 0);
}
