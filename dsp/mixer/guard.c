/* Keeps every speaker below the ceiling.
 *
 * First the centre and the surrounds hand back to the fronts, which leaves the
 * fold-down as it was: what is too much for themselves, and then what makes a
 * front too loud (fronts.c). The LFE has no part in the fold-down, and is
 * lowered by itself. Then a limiter lowers all speakers alike, if any is still
 * too loud.
 *
 * Handing back looks one cell ahead, and so ends a cell before the hop does.
 * The limiter ends another cell and a few frames earlier. Each step goes on
 * beyond its end on trial, so that the next one sees what is to come.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/guard.h"

#include "mixer/fronts.h"
#include "units.h"

#include <string.h>

/* Frames that interpolation sees beyond the two cells. */
#define SPARE_FRAMES 8

_Static_assert(2 * UPMIX_LARGEST_CELL + SPARE_FRAMES + UPMIX_TRUE_PEAK_REACH
        <= UPMIX_GUARD_MARGIN,
    "the interpolator reads before the feeds");

/* It divides the hop, and makes the delay 16 frames for a hop of 256. */
static size_t
cell_of (size_t hop)
{
  size_t cell = 4;

  while (cell < UPMIX_LARGEST_CELL && 128 * cell <= hop)
    cell *= 2;
  return cell;
}

size_t
upmix_guard_delay (size_t hop)
{
  return 2 * cell_of (hop) + SPARE_FRAMES;
}

void
upmix_guard_init (UpmixGuard *guard, UpmixStage *stage)
{
  Upmix *upmix = stage->upmix;
  size_t cell = cell_of (upmix->hop);

  guard->state = upmix_stage_state (stage, sizeof (UpmixGuardState));
  guard->curve.cell = cell;
  guard->curve.border = upmix_arena_floats (&upmix->arena, UPMIX_SPAN_TABLE,
      (upmix->hop + upmix_fronts_horizon (upmix)) / cell + 2);
  upmix_interpolator_init (&guard->interpolator);
}

/* The feeds from `first` up to `end` that the layout has, `lag` frames late. */
static UpmixLimiterInput
select_feeds (
    const UpmixStage *stage, UpmixFeed first, UpmixFeed end, size_t lag)
{
  UpmixLimiterInput feeds = { 0 };

  for (UpmixFeed feed = first; feed < end; feed++)
    if (upmix_routing_has (stage->routing, feed))
      feeds.signal[feeds.count++] = stage->feed[feed] - lag;
  return feeds;
}

/* Spreads the planned gains over the samples. */
static const float *
draw (UpmixGainCurve curve, size_t cells, float *gain)
{
  for (size_t j = 0; j < cells; j++) {
    float from = curve.border[j];
    float slope = (curve.border[j + 1] - from) / (float) curve.cell;

    for (int i = 0; i < (int) curve.cell; i++)
      gain[j * curve.cell + i] = from + slope * (float) i;
  }
  return gain;
}

static void
lower (const UpmixLimiterInput *feeds, const float *gain, size_t frames)
{
  for (int c = 0; c < feeds->count; c++)
    for (size_t i = 0; i < frames; i++)
      feeds->signal[c][i] *= gain[i];
}

/* What is lowered together, and where the rest goes. */
typedef struct {
  UpmixLimiterInput feeds;
  float fold_down;
  bool to_both; /* or else the feeds are left and right in turn */
} Group;

static void
hand_back (const UpmixGuard *guard, UpmixStage *stage, const Group *group,
    size_t cells)
{
  const float *gain = draw (guard->curve, cells, stage->scratch[0]);
  size_t cell = guard->curve.cell, frames = cells * cell;

  for (int c = 0; c < group->feeds.count; c++) {
    for (int side = 0; side < 2; side++) {
      const float *from = group->feeds.signal[c];
      float *front = stage->feed[side] - cell, fold_down = group->fold_down;

      if (group->to_both || c % 2 == side)
        for (size_t i = 0; i < frames; i++)
          front[i] += fold_down * from[i] * (1 - gain[i]);
    }
  }
  lower (&group->feeds, gain, frames);
}

/* The functions that follow return the deepest cut. */
static float
lower_own_peaks (UpmixGuard *guard, UpmixStage *stage, UpmixGainState *state,
    const Group *group, size_t cells)
{
  size_t last = stage->upmix->hop / guard->curve.cell;
  float cut = upmix_limiter_plan (
      state, stage, &group->feeds, upmix_stage_ceiling (stage), guard->curve);

  if (cut > 0) {
    for (size_t j = last + 1; j <= cells; j++)
      guard->curve.border[j] = guard->curve.border[last];
    hand_back (guard, stage, group, cells);
  }
  return cut;
}

static float
lower_front_peaks (UpmixGuard *guard, UpmixStage *stage, const Group *center,
    const Group *surrounds, size_t cells)
{
  UpmixGuardState *state = guard->state;
  size_t cell = guard->curve.cell;
  float ceiling = upmix_stage_ceiling (stage), cut = 0;
  bool over = false;

  for (int side = 0; side < 2; side++)
    over |= stage->upmix->kernels->peak (stage->feed[side] - cell, cells * cell)
        > ceiling;
  if (!over && state->center_dip.cut == 0 && state->surround_dip.cut == 0)
    return 0;
  /* With no exact fold-down to keep, the limiter's small cut is gentler. */
  if (!upmix_fronts_fold_down_to_input (stage))
    ceiling = INFINITY;

  /* The centre makes room for all that the surrounds may hand back. While they
   * hand back nothing, it only has to recover. */
  if (upmix_fronts_plan (&state->center_dip, stage, true,
          over || state->surround_dip.cut > 0 ? ceiling : INFINITY,
          guard->curve, cells, &cut))
    hand_back (guard, stage, center, cells);
  if (upmix_fronts_plan (&state->surround_dip, stage, false, ceiling,
          guard->curve, cells, &cut))
    hand_back (guard, stage, surrounds, cells);
  upmix_fronts_trim (stage, ceiling, cell);
  return cut;
}

static float
lower_groups (UpmixGuard *guard, UpmixStage *stage, size_t forecast)
{
  UpmixGuardState *state = guard->state;
  size_t cell = guard->curve.cell;
  size_t cells = 1 + (stage->upmix->hop + forecast) / cell;
  const Group center = {
    select_feeds (stage, UPMIX_FEED_CENTER, UPMIX_FEED_LFE, cell),
    .fold_down = M_SQRT1_2,
    .to_both = true,
  };
  const Group surrounds = {
    select_feeds (stage, UPMIX_FEED_SURROUND_LEFT, UPMIX_FEEDS, cell),
    .fold_down = upmix_fold_down_gain (&stage->config),
  };
  const Group lfe = {
    select_feeds (stage, UPMIX_FEED_LFE, UPMIX_FEED_SURROUND_LEFT, cell),
    .fold_down = 0,
  };
  float cut;

  lower_own_peaks (guard, stage, &state->lfe, &lfe, cells);
  cut = lower_own_peaks (guard, stage, &state->center, &center, cells);
  cut = fmaxf (
      cut, lower_own_peaks (guard, stage, &state->surround, &surrounds, cells));
  return fmaxf (
      cut, lower_front_peaks (guard, stage, &center, &surrounds, cells));
}

static float
limit (UpmixGuard *guard, UpmixStage *stage)
{
  UpmixGainState *state = &guard->state->limiter;
  size_t hop = stage->upmix->hop, delay = upmix_guard_delay (hop);
  UpmixLimiterInput feeds =
      select_feeds (stage, UPMIX_FEED_LEFT, UPMIX_FEEDS, delay);
  float cut;

  if (stage->config.true_peak)
    feeds.interpolator = &guard->interpolator;
  if (stage->upmix->hops == 1)
    feeds.start = delay;
  /* Interpolation reaches into what has gone out, which is brought to the
   * scale of the rest, and beyond the hop, which counts as silence. */
  for (int c = 0; c < feeds.count && feeds.interpolator; c++) {
    for (int i = 1; i <= UPMIX_TRUE_PEAK_REACH; i++)
      feeds.signal[c][-i] /= 1 - state->cut;
    memset (feeds.signal[c] + delay + hop, 0,
        UPMIX_TRUE_PEAK_REACH * sizeof (float));
  }
  cut = upmix_limiter_plan (
      state, stage, &feeds, upmix_stage_ceiling (stage), guard->curve);
  if (cut > 0)
    lower (&feeds,
        draw (guard->curve, hop / guard->curve.cell, stage->scratch[0]), hop);
  return cut;
}

void
upmix_guard_run (UpmixGuard *guard, UpmixStage *stage, size_t forecast)
{
  size_t cell = guard->curve.cell, last_cell = stage->upmix->hop - cell;
  float before_trial[UPMIX_FEEDS][UPMIX_LARGEST_CELL];

  for (int feed = 0; feed < UPMIX_FEEDS; feed++)
    memcpy (before_trial[feed], stage->feed[feed] + last_cell,
        cell * sizeof (float));
  guard->handed_back = lower_groups (guard, stage, forecast);
  guard->limited = limit (guard, stage);
  for (int feed = 0; feed < UPMIX_FEEDS; feed++)
    memcpy (stage->feed[feed] + last_cell, before_trial[feed],
        cell * sizeof (float));
}
