/* Mono or stereo to surround: the stages, in their order.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mixer/bass.h"
#include "mixer/detector.h"
#include "mixer/fronts.h"
#include "mixer/loudness.h"
#include "mixer/matrix.h"
#include "mixer/meter.h"
#include "mixer/rears.h"
#include "mixer/spread.h"
#include "mixer/steering.h"

#include <string.h>

typedef struct {
  Upmix base;
  UpmixStage stage;
  UpmixParts parts;
  UpmixMatrix matrix;
  UpmixGlide *glide;
  UpmixSteering *steering;
  UpmixRears rears;
  UpmixSpread spread;
  UpmixBass *bass;
  UpmixMatch *match;
  UpmixGuard guard;
  UpmixDetector *detector;
  UpmixMeterState *meter;
} Mixer;

static UpmixStatus
describe (const UpmixConfig *config, UpmixShape *shape)
{
  const UpmixRouting *routing = upmix_routing_of (config);

  shape->channels = routing->channels;
  shape->speakers = routing->speakers;
  shape->latency = (int) upmix_guard_delay (shape->frame_size / 2);
  return config->channels <= 2
          || (config->detect && config->speakers
              && config->speakers == routing->speakers)
      ? UPMIX_OK
      : UPMIX_ERROR_CHANNELS;
}

static float *
new_feed (Upmix *upmix)
{
  float *samples = upmix_arena_floats (&upmix->arena, UPMIX_SPAN_SEGMENT,
      upmix->hop + upmix_fronts_horizon (upmix) + 2 * UPMIX_GUARD_MARGIN);

  return samples ? samples + UPMIX_GUARD_MARGIN : NULL;
}

static void
init (Upmix *upmix)
{
  Mixer *self = (Mixer *) upmix;
  UpmixStage *stage = &self->stage;

  stage->upmix = upmix;
  stage->routing = upmix_routing_of (&upmix->config);
  for (int feed = 0; feed < UPMIX_FEEDS; feed++) {
    stage->feed[feed] = new_feed (upmix);
    stage->scratch[feed] = new_feed (upmix);
  }
  upmix_parts_init (&self->parts, upmix);
  self->glide = upmix_stage_state (stage, sizeof *self->glide);
  self->steering = upmix_stage_state (stage, sizeof *self->steering);
  self->bass = upmix_stage_state (stage, sizeof *self->bass);
  self->match = upmix_stage_state (stage, sizeof *self->match);
  upmix_rears_init (&self->rears, stage);
  upmix_spread_init (&self->spread, &upmix->arena, upmix->config.rate);
  upmix_guard_init (&self->guard, stage);
  self->detector = upmix_arena_alloc (
      &upmix->arena, UPMIX_SPAN_SERVICE, sizeof *self->detector);
  self->meter = upmix_arena_alloc (
      &upmix->arena, UPMIX_SPAN_SERVICE, sizeof *self->meter);
}

static void
update (Upmix *upmix)
{
  Mixer *self = (Mixer *) upmix;
  UpmixConfig *config = &self->stage.config;

  *config = upmix->config;
  upmix_envelopment_apply (config);
  if (config->output != UPMIX_OUTPUT_SPEAKERS || config->channels == 1
      || !upmix_routing_has (self->stage.routing, UPMIX_FEED_SURROUND_LEFT))
    config->steering = UPMIX_STEERING_OFF;
  upmix_parts_update (&self->parts, upmix);
  upmix_matrix_fill (self->matrix, config);
}

/* From the input to the feeds. */
static void
render (Mixer *self)
{
  Upmix *upmix = &self->base;
  UpmixStage *stage = &self->stage;
  const UpmixRouting *routing = stage->routing;
  bool steers = stage->config.steering != UPMIX_STEERING_OFF;
  bool wanted[UPMIX_PARTS] = {
    [UPMIX_PART_AMBIENCE_LEFT] = steers,
    [UPMIX_PART_AMBIENCE_RIGHT] = steers,
    [UPMIX_PART_VOICE] = stage->config.steering == UPMIX_STEERING_AUTO,
  };

  if (steers) {
    stage->config.surround = upmix_steering_share (self->steering, upmix);
    upmix_matrix_fill (self->matrix, &stage->config);
  }
  upmix_glide_step (
      self->glide, upmix, (float *) self->matrix, UPMIX_FEEDS * UPMIX_PARTS);
  for (int c = 0; c < routing->channels; c++)
    for (int part = 0; part < UPMIX_PARTS; part++)
      wanted[part] |= upmix_glide_is_used (
          self->glide, routing->feed[c] * UPMIX_PARTS + part);
  upmix_parts_run (&self->parts, upmix, wanted);
  for (int c = 0; c < routing->channels; c++)
    upmix_glide_mix (self->glide, upmix, routing->feed[c] * UPMIX_PARTS,
        self->parts.signal, UPMIX_PARTS, stage->feed[routing->feed[c]]);
  if (steers && upmix->valid == upmix->hop)
    upmix_steering_run (self->steering, stage, &self->parts);
}

/* Continues each feed beyond its hop. The input is known there, and the other
 * parts nearly: n frames on, the next frame of N has yet to add a share of
 * only sin^2 (pi n / N). */
static void
forecast (Mixer *self, size_t frames)
{
  Upmix *upmix = &self->base;
  const UpmixRouting *routing = self->stage.routing;
  const float *parts[UPMIX_PARTS] = { upmix->frame[0][1], upmix->frame[1][1] };

  for (int part = UPMIX_PART_AMBIENCE_LEFT; part < UPMIX_PARTS; part++)
    parts[part] = self->parts.signal[part] + upmix->hop;
  for (int c = 0; c < routing->channels; c++)
    upmix_glide_mix_ahead (self->glide, upmix, routing->feed[c] * UPMIX_PARTS,
        parts, UPMIX_PARTS, self->stage.feed[routing->feed[c]] + upmix->hop,
        frames);
}

static void
finish_speakers (Mixer *self)
{
  Upmix *upmix = &self->base;
  UpmixStage *stage = &self->stage;
  size_t ahead = upmix_fronts_wanted_forecast (stage);

  if (upmix_routing_has (stage->routing, UPMIX_FEED_SURROUND_LEFT))
    upmix_rears_run (&self->rears, stage);
  if (upmix_routing_has (stage->routing, UPMIX_FEED_SIDE_LEFT))
    upmix_spread_run (&self->spread, stage->feed + UPMIX_FEED_SURROUND_LEFT,
        stage->feed + UPMIX_FEED_SIDE_LEFT, upmix->valid);
  if (upmix_routing_has (stage->routing, UPMIX_FEED_LFE))
    upmix_bass_run (self->bass, stage);
  upmix_match_run (self->match, stage);
  for (int feed = 0; feed < UPMIX_FEEDS && upmix->valid < upmix->hop; feed++)
    memset (stage->feed[feed] + upmix->valid, 0,
        (upmix->hop - upmix->valid) * sizeof (float));
  if (ahead)
    forecast (self, ahead);
  upmix_guard_run (&self->guard, stage, ahead);
}

static void
run (Upmix *upmix)
{
  Mixer *self = (Mixer *) upmix;
  UpmixStage *stage = &self->stage;
  bool detects = upmix->config.channels > 2;

  for (int c = 0; c < stage->routing->channels; c++) {
    float *feed = stage->feed[stage->routing->feed[c]];

    memmove (feed - UPMIX_GUARD_MARGIN, feed + upmix->hop - UPMIX_GUARD_MARGIN,
        UPMIX_GUARD_MARGIN * sizeof *feed);
    upmix->output[c] = feed - upmix->look_ahead;
  }
  self->guard.handed_back = self->guard.limited = 0;
  if (!detects || upmix_detector_run (self->detector, stage)) {
    render (self);
    if (upmix->config.output == UPMIX_OUTPUT_SPEAKERS)
      finish_speakers (self);
  }
  if (detects)
    upmix_detector_blend (self->detector, stage);
  if (upmix->config.report)
    upmix_meter_run (self->meter, stage, &self->guard);
}

const UpmixProcessor upmix_mixer = { sizeof (Mixer), describe, init, update,
  run };

int
upmix_is_upmixing (const Upmix *upmix)
{
  return upmix->processor == &upmix_mixer
      && (upmix->config.channels <= 2
          || ((const Mixer *) upmix)->detector->stereo);
}

int
upmix_read_meter (Upmix *upmix, UpmixMeter *meter, size_t size)
{
  Mixer *self = (Mixer *) upmix;
  UpmixMeter whole = { 0 };

  if (upmix->processor != &upmix_mixer
      || !upmix_report_is_due (upmix, self->meter->sums.frames))
    return 0;
  upmix_meter_take (self->meter, &whole);
  upmix_hand_out (meter, size, &whole, sizeof whole);
  return 1;
}
