/* What the ambience's network sees of a frame.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "split/neural/ambience/features.h"

#define FLOOR_TIME 1.5 /* seconds */

/* One bin is too little to tell a direction or a level by. These are means over
 * three bands ("near") and over three groups ("wide"). */
typedef struct {
  UpmixCovariances near, wide_slow;
  UpmixRow near_across, wide_across, wide_across_fast;
} Surroundings;

/* The frame as a whole. */
typedef struct {
  Shape slow;
  Vec direction[AXIS_PHASE];
  float quiet, per_level, floor_step;
  float startup; /* falls from 1 to 0 in the first second */
  float duration; /* the logarithm of the hop time against the usual one */
} Frame;

static void
survey (Surroundings *around, const UpmixDirections *directions)
{
  const UpmixHistory *history = directions->history;
  const UpmixRow *fast = directions->candidates.fast;
  UpmixRow across_fast;

  row_blur (&around->near.power, &history->now.power);
  row_blur_groups (&around->wide_slow.power, &history->slow.power);
  for (int i = 0; i < AXES; i++) {
    row_blur (&around->near.axis[i], &history->now.axis[i]);
    row_blur_groups (&around->wide_slow.axis[i], &history->slow.axis[i]);
  }
  for (int b = 0; b < UPMIX_BANDS; b += LANES) {
    Shape now = shape_at (&history->now, b);
    const Vec unit[] = { row_load (&fast[0], b), row_load (&fast[1], b) };

    row_store (
        &across_fast, b, now.power * shape_across (&now, unit, AXIS_PHASE));
  }
  row_blur (&around->near_across, &directions->across[ACROSS_NOW]);
  row_blur_groups (&around->wide_across, &directions->across[ACROSS_NOW]);
  row_blur_groups (&around->wide_across_fast, &across_fast);
}

static Frame
describe_frame (const UpmixObserver *observer, const UpmixCovariances *slow)
{
  double hop_time = observer->hop_time;
  Frame frame = {
    .slow = shape_of (vec_splat (row_sum (&slow->power)),
        vec_splat (row_sum (&slow->axis[AXIS_CENTER])),
        vec_splat (row_sum (&slow->axis[AXIS_LEFT])), vec_splat (0)),
    .quiet = observer->quiet,
    .per_level = observer->per_level,
    .floor_step = upmix_observer_step (observer, FLOOR_TIME),
    .startup = (float) fmax (0, 1 - observer->state->frames * hop_time),
    .duration =
        upmix_clamp (log2f ((float) (hop_time / UPMIX_USUAL_HOP_TIME)), -3, 2)
        / 2,
  };

  shape_main_direction (&frame.slow, AXIS_PHASE, frame.direction);
  return frame;
}

/* The logarithm of a share of the power, around 0 for the usual ones. */
INLINE Vec
log_share (Vec share)
{
  return log_ratio (share) + 0.7f;
}

/* Appends where the sound comes from, and how that agrees with its past and
 * with its surroundings. */
INLINE Vec *
describe_directions (Vec *out, const UpmixDirections *directions,
    const Surroundings *around, const Frame *frame, int b)
{
  const UpmixHistory *history = directions->history;
  Shape now = shape_at (&history->now, b), last = shape_at (&history->last, b);
  Shape fast = shape_at (&history->fast, b),
        slow = shape_at (&history->slow, b);
  Shape near = shape_at (&around->near, b),
        wide = shape_at (&around->wide_slow, b);
  Vec unit[AXES], ahead = vec_splat (1);

  *out++ = log_share (shape_main_direction (&fast, AXIS_PHASE, unit));
  *out++ = log_share (shape_across (&now, unit, AXIS_PHASE));
  *out++ = log_share (shape_main_direction (&wide, AXES, unit));
  *out++ = log_share (shape_across (&now, unit, AXES));
  *out++ = log_share (shape_main_direction (&near, AXES, unit));
  *out++ =
      log_share (row_load (&directions->across[ACROSS_SLOW], b) / slow.power);
  *out++ = log_share (shape_across (&now, last.axis, AXES));
  *out++ = log_share (shape_across (&now, &ahead, 1));
  *out++ = log_share (shape_across (&slow, &ahead, 1));
  *out++ = log_share (shape_across (&slow, frame->direction, AXIS_PHASE));
  *out++ = now.axis[AXIS_CENTER];
  *out++ = 2 * vec_abs (now.axis[AXIS_LEFT]) - 1;
  *out++ = 2 * vec_abs (slow.axis[AXIS_PHASE]);
  *out++ = axes_dot (now.axis, frame->slow.axis, AXIS_PHASE);
  return out;
}

/* Appends the power against its past and the whole, and how it is made up.
 * `scale` is 1 over the power. */
INLINE Vec *
describe_power (Vec *out, UpmixAmbienceFeatures *self, const UpmixRow *sums,
    const UpmixHistory *history, const Frame *frame, Vec scale, int b)
{
  Vec power = row_load (&history->now.power, b) + TINY_POWER;
  Vec floor = row_smooth (
      &self->floor, b, vec_sqrt (vec_sqrt (power)), frame->floor_step);

  floor *= floor;
  *out++ = 2 * log_ratio (row_load (&history->last.power, b) * scale);
  *out++ = 2 * log_ratio (row_load (&history->fast.power, b) * scale);
  *out++ = 2 * log_ratio (row_load (&history->slow.power, b) * scale);
  *out++ = 2 * log_ratio (floor * floor * scale);
  *out++ = log_ratio_from (power * frame->per_level, 1e-8f) + 2;
  *out++ = log_share (row_load (&sums[SUM_OUT_OF_PHASE], b) * scale);
  *out++ = log_ratio (row_load (&sums[SUM_UNPREDICTED], b) * scale) + 0.3f;
  *out++ = 2 * vec_sqrt (row_load (&sums[SUM_UNSTEADY], b) * scale + 1e-3f) - 1;
  return out;
}

void
KERNEL (describe_ambience) (UpmixAmbienceFeatures *self,
    const UpmixObserver *observer, const UpmixDirections *directions,
    const UpmixRow voice[VOICE_GAINS], UpmixRow features[AMBIENCE_FEATURES])
{
  const UpmixHistory *history = directions->history;
  Frame frame = describe_frame (observer, &history->slow);
  Surroundings around;

  survey (&around, directions);
  for (int b = 0; b < UPMIX_BANDS; b += LANES) {
    Vec power = row_load (&history->now.power, b),
        scale = 1 / (power + frame.quiet);
    Vec all[AMBIENCE_FEATURES];
    Vec *out = describe_directions (all, directions, &around, &frame, b);

    /* The direction of rounding noise must not count. */
    for (Vec *x = all; x < out; x++)
      *x *= power * scale;
    out = describe_power (out, self, observer->sums, history, &frame, scale, b);
    *out++ = 2 * log_ratio (row_load (&around.near.power, b) * scale);
    *out++ = log_share (row_load (&directions->across[ACROSS_NOW], b) * scale);
    *out++ = log_share (row_load (&around.near_across, b) * scale);
    *out++ = log_share (row_load (&around.wide_across, b) * scale);
    *out++ = log_share (row_load (&around.wide_across_fast, b) * scale);
    *out++ = 2 * row_load (&voice[VOICE_GAIN_MID], b);
    *out++ = 2 * row_load (&voice[VOICE_GAIN_SIDE], b);
    *out++ = row_load (&observer->bands.place, b);
    *out++ = vec_splat (frame.startup);
    *out = vec_splat (frame.duration);
    FOR_UNROLLED (int i = 0; i < AMBIENCE_FEATURES; i++)
      row_store (&features[i], b, all[i]);
  }
}
