/* The stage that keeps both ears below the ceiling. They share one gain, so
 * that no sound moves.
 *
 * A head's filters undo the flat tops of a loud master, whose peaks then rise
 * by several dB all the time. So the limiter recovers quickly.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/binaural/guard.h"

#include "blocks/limiter.h"
#include "chains/meter.h"

#include <string.h>

/* Frames that interpolation sees beyond the segment of look-ahead. */
#define SPARE_FRAMES 8
#define REACH UPMIX_TRUE_PEAK_REACH

typedef struct {
  UpmixStage stage;
  UpmixGainState *state;
  /* By ear, before any gain: the interpolator's reach, the frames that are
   * delayed, the hop, and then silence. */
  float *held[UPMIX_SIDES];
  UpmixGainCurve curve;
  UpmixInterpolator interpolator;
  UpmixGuardCuts cuts;
} Guard;

/* It divides the hop. */
static size_t
segment_of (size_t hop)
{
  return upmix_min_size (hop / 4, UPMIX_LONGEST_SEGMENT);
}

size_t
upmix_ear_guard_delay (size_t hop)
{
  return segment_of (hop) + SPARE_FRAMES;
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Guard *self = (Guard *) stage;
  UpmixStream *stream = stage->stream;
  size_t segment = segment_of (stream->hop);
  size_t frames =
      stream->hop + upmix_ear_guard_delay (stream->hop) + UPMIX_MAX_LANES;

  self->state = upmix_stage_new_state (stage, sizeof *self->state);
  for (int side = 0; side < UPMIX_SIDES; side++)
    self->held[side] = upmix_arena_floats (
        &stream->arena, UPMIX_UNTIL_SEAM, frames + 2 * REACH);
  self->curve = (UpmixGainCurve){
    .segment = segment,
    .point = upmix_stage_new_scratch (stage, frames / segment + 1),
    .scratch = upmix_stage_new_scratch (stage, frames),
  };
  upmix_interpolator_init (&self->interpolator);
  out->delay += upmix_ear_guard_delay (stream->hop);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Guard *self = (Guard *) stage;
  const UpmixEarGuardSettings *settings = stage->settings;
  const UpmixStream *stream = stage->stream;
  size_t hop = stream->hop, delay = upmix_ear_guard_delay (hop);
  UpmixLimiterInput input = {
    .count = UPMIX_SIDES,
    .interpolator = settings->true_peak ? &self->interpolator : NULL,
    .start = stream->start == 0 ? delay : 0,
    .quick = true,
  };

  for (int side = 0; side < UPMIX_SIDES; side++) {
    float *held = self->held[side], *fresh = held + REACH + delay;

    memmove (held, held + hop, (REACH + delay) * sizeof *held);
    memcpy (fresh, bus->signal[side], stream->valid * sizeof *fresh);
    memset (fresh + stream->valid, 0, (hop - stream->valid) * sizeof *fresh);
    input.signal[side] = held + REACH;
  }
  self->cuts.limited = upmix_limiter_find_gains (
      self->state, stream, &input, settings->ceiling, self->curve);

  for (int side = 0; side < UPMIX_SIDES; side++)
    input.signal[side] =
        memcpy (bus->signal[side], input.signal[side], hop * sizeof (float));
  if (self->cuts.limited > 0)
    upmix_limiter_apply (&input,
        upmix_gain_curve_render (self->curve, hop / self->curve.segment), hop);
  bus->meta = &self->cuts;
}

const UpmixStageClass upmix_ear_guard_stage = {
  .size = sizeof (Guard),
  .init = init,
  .run = run,
};
