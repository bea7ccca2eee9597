/* Keeps left and right below the ceiling without changing the fold-down.
 *
 * A front is x - c - s: the input less the shares of the centre and of its
 * surrounds. It is louder than x where those have the opposite sign, so on a
 * master that touches full scale it overshoots. The gains g for which
 * |x - g c| is within the ceiling form an interval that includes 0, if |x| is
 * within it. With y = x - g c, the same holds for the gains h in |y - h s|. So
 * the centre is planned first, and then the surrounds.
 *
 * On a clipped sample these gains are 0, however small the overshoot. So they
 * never fall faster than an attack allows, which takes a forecast beyond the
 * hop, and they recover quickly. What the forecast missed is as small as its
 * error, and is handed back sample by sample.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/fronts.h"

#include "units.h"

/* Longer than the period of a bass, whose peaks would else modulate the gain.
 */
#define HOLD_TIME 0.03f
#define RELEASE_TIME 0.02f /* from 0 to 1 */
/* The attack takes as long as the forecast, within these limits. */
#define LONGEST_ATTACK_TIME 0.005
#define SHORTEST_ATTACK_TIME 0.001f
/* The largest difference between a fold-down that is exact and the input. */
#define FOLD_DOWN_TOLERANCE 1e-4f
/* Relative to the ceiling. So much may come of rounding, and is cut off. */
#define ROUNDING 2e-6f

/* Beyond a quarter of the hop, a forecast is poor. */
size_t
upmix_fronts_horizon (const Upmix *upmix)
{
  double frames =
      fmin ((double) upmix->hop / 4, LONGEST_ATTACK_TIME * upmix->config.rate);

  return UPMIX_LARGEST_CELL * (size_t) ceil (frames / UPMIX_LARGEST_CELL);
}

/* A front overshoots where the input is near the ceiling. Just after a seam
 * there is no output yet, and a gain that moved would jump. */
size_t
upmix_fronts_wanted_forecast (const UpmixStage *stage)
{
  const Upmix *upmix = stage->upmix;
  size_t frames = upmix_fronts_horizon (upmix);
  float near = upmix_stage_ceiling (stage) / 2;

  if (upmix->config.channels == 1 || (upmix->seam.before && upmix->valid == 0))
    return 0;
  for (int side = 0; side < 2; side++)
    if (upmix->kernels->peak (upmix->frame[side][1], frames) > near)
      return frames;
  return 0;
}

bool
upmix_fronts_fold_down_to_input (const UpmixStage *stage)
{
  const Upmix *upmix = stage->upmix;
  float fold_down = upmix_fold_down_gain (&stage->config);
  float *difference = stage->scratch[0];

  if (upmix->config.channels == 1)
    return false;
  for (int side = 0; side < 2; side++) {
    const UpmixTerm terms[] = {
      { upmix->frame[side][0], -1, -1 },
      { stage->feed[side], 1, 1 },
      { stage->feed[UPMIX_FEED_CENTER], M_SQRT1_2, M_SQRT1_2 },
      { stage->feed[UPMIX_FEED_SURROUND_LEFT + side], fold_down, fold_down },
      { stage->feed[UPMIX_FEED_SIDE_LEFT + side], fold_down, fold_down },
    };

    upmix->kernels->mix (difference, terms, UPMIX_COUNT (terms), upmix->hop);
    if (upmix->kernels->peak (difference, upmix->hop) > FOLD_DOWN_TOLERANCE)
      return false;
  }
  return true;
}

static float
surround_share (const UpmixStage *stage, int side, ptrdiff_t i)
{
  return upmix_fold_down_gain (&stage->config)
      * (stage->feed[UPMIX_FEED_SURROUND_LEFT + side][i]
          + stage->feed[UPMIX_FEED_SIDE_LEFT + side][i]);
}

static float
center_share (const UpmixStage *stage, ptrdiff_t i)
{
  return (float) M_SQRT1_2 * stage->feed[UPMIX_FEED_CENTER][i];
}

/* The largest gain up to 1 at which |whole - gain * share| is within the
 * ceiling. If `whole` itself is not, no gain is sure to help. */
static float
largest_gain (float whole, float share, float ceiling)
{
  float limit = ceiling * (1 + ROUNDING);

  if (fabsf (whole - share) <= limit || fabsf (whole) > limit)
    return 1;
  return fmaxf (0, (ceiling + whole * copysignf (1, share)) / fabsf (share));
}

/* Leaves at each border the largest gain that both of its cells allow. */
static bool
find_bounds (const UpmixStage *stage, bool center, float ceiling,
    UpmixGainCurve curve, size_t cells)
{
  ptrdiff_t cell = (ptrdiff_t) curve.cell;
  bool any = false;

  curve.border[0] = 1;
  for (ptrdiff_t j = 0; j < (ptrdiff_t) cells; j++) {
    float bound = 1;

    for (int side = 0; side < 2; side++) {
      for (ptrdiff_t i = (j - 1) * cell; i < j * cell; i++) {
        float s = surround_share (stage, side, i), c = center_share (stage, i);
        float y = stage->feed[side][i] + s;
        float gain = center ? largest_gain (y + c, c, ceiling)
                            : largest_gain (y, s, ceiling);

        bound = gain < bound ? gain : bound;
      }
    }
    curve.border[j] = fminf (curve.border[j], bound);
    curve.border[j + 1] = bound;
    any |= bound < 1;
  }
  return any;
}

bool
upmix_fronts_plan (UpmixGainState *state, const UpmixStage *stage, bool center,
    float ceiling, UpmixGainCurve curve, size_t cells, float *deepest_cut)
{
  const Upmix *upmix = stage->upmix;
  size_t last = upmix->hop / curve.cell;
  float rate = (float) upmix->config.rate, time = (float) curve.cell / rate;
  float attack = time
      / fmaxf (
          SHORTEST_ATTACK_TIME, (float) upmix_fronts_horizon (upmix) / rate);
  /* Nothing recovers in the padding of a drain. */
  bool recovers = upmix->valid == upmix->hop;
  float *gain = curve.border, hold = state->hold;

  if (!find_bounds (stage, center, ceiling, curve, cells) && state->cut == 0)
    return false;
  for (size_t j = cells - 1; j > 0; j--)
    gain[j] = fminf (gain[j], gain[j + 1] + attack);
  gain[0] = 1 - state->cut;
  for (size_t j = 1; j <= cells; j++) {
    float now = gain[j - 1];

    hold -= hold > 0 && recovers ? time : 0;
    if (gain[j] < 1 && gain[j] < now + 0.01f)
      hold = HOLD_TIME;
    else if (hold <= 0 && recovers)
      now += time / RELEASE_TIME;
    gain[j] = fmaxf (fminf (gain[j], now), gain[j - 1] - attack);
    if (j <= last) {
      *state = (UpmixGainState){ 1 - gain[j], hold };
      *deepest_cut = fmaxf (*deepest_cut, state->cut);
    }
  }
  return true;
}

/* Lowers a feed by as much as helps against a front's excess, which is signed,
 * and returns the change in that feed's share. */
static float
give_way (float *sample, float fold_down, float excess)
{
  float share = fold_down * *sample;
  float moved = share * excess >= 0    ? 0
      : fabsf (share) < fabsf (excess) ? share
                                       : -excess;

  *sample -= moved / fold_down;
  return moved;
}

static void
trim_sample (const UpmixStage *stage, int side, ptrdiff_t i, float ceiling)
{
  float *const *feed = stage->feed, *front = &feed[side][i];
  float fold_down = upmix_fold_down_gain (&stage->config), moved;
  float limit = ceiling * (1 + ROUNDING), goal = copysignf (ceiling, *front);

  if (fabsf (*front) > limit) {
    if (fabsf (
            *front + center_share (stage, i) + surround_share (stage, side, i))
        > limit)
      return;
    for (int f = UPMIX_FEED_SURROUND_LEFT + side; f < UPMIX_FEEDS; f += 2)
      *front += give_way (&feed[f][i], fold_down, *front - goal);
    moved = give_way (&feed[UPMIX_FEED_CENTER][i], M_SQRT1_2, *front - goal);
    feed[1 - side][i] += moved;
  }
  *front = goal;
}

void
upmix_fronts_trim (const UpmixStage *stage, float ceiling, size_t cell)
{
  ptrdiff_t first = -(ptrdiff_t) cell;

  /* What the centre hands back reaches the other front too, so the left one
   * gets a second turn. */
  for (int turn = 0; turn < 3; turn++)
    for (ptrdiff_t i = first; i < first + (ptrdiff_t) stage->upmix->hop; i++)
      if (fabsf (stage->feed[turn % 2][i]) > ceiling)
        trim_sample (stage, turn % 2, i, ceiling);
}
