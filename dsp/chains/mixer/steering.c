/* The stage that moves the share of surround slowly towards a rear-to-front
 * ratio. The automatic ratios are those that listeners chose in Paulus and
 * Torcoli, "Geometrically-Motivated Primary-Ambient Decomposition With
 * Center-Channel Extraction".
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/steering.h"

#define MEAN_TIME 2.0
#define STEER_TIME 2.0
/* In dB. */
#define RATIO_WITH_SPEECH (-14.5)
#define RATIO_WITHOUT_VOICE (-5.8)
/* The voice's share of the power, from where it starts to count as speech to
 * where it fully does. */
#define LEAST_VOICE 0.1
#define FULL_VOICE 0.5
/* Ambience with less than this share of the input's power is the method's
 * error and not a room, so its share is never raised. */
#define LEAST_AMBIENCE 0.003

typedef struct {
  double front, ambience, height, voice, input; /* mean energies */
  double offset; /* from the share of surround that is set */
} State;

typedef struct {
  UpmixStage stage;
  State *state;
  UpmixMatrix matrix;
  bool steers; /* in this hop */
} Steering;

static bool
is_needed (const void *settings, const UpmixBusFormat *in)
{
  return in->input->count > 1;
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  ((Steering *) stage)->state = upmix_stage_new_state (stage, sizeof (State));
}

static void
request (UpmixStage *stage, UpmixRequest *request)
{
  Steering *self = (Steering *) stage;
  const UpmixSteeringSettings *settings = stage->settings;
  UpmixPlacement now;

  self->steers = false;
  if (settings->mode == UPMIX_STEERING_OFF && !request->meta)
    return;
  now = upmix_placement_detected (&settings->placement, request->meta);
  self->steers = settings->mode != UPMIX_STEERING_OFF && now.upmix > 0
      && now.wiring.surrounds;
  if (self->steers) {
    now.surround =
        upmix_clamp (now.surround + (float) self->state->offset, 0, 1);
    /* The heights go down with the rears. */
    if (now.surround < settings->placement.surround)
      now.held_down = 1 - now.surround / settings->placement.surround;
    request->wanted |= upmix_signals (UPMIX_PART_AMBIENCE, UPMIX_SIDES);
    if (now.wiring.above[UPMIX_PAIR_FRONT])
      request->wanted |= upmix_signals (UPMIX_PART_HEIGHT, UPMIX_SIDES);
    if (settings->mode == UPMIX_STEERING_AUTO)
      request->wanted |= upmix_signals (UPMIX_PART_VOICE, UPMIX_SIDES);
  }
  upmix_placement_fill_matrix (&now, &self->matrix);
  request->matrix = &self->matrix;
}

static void
smooth_energy (double *mean, const UpmixStream *stream,
    const float *const *signals, int count)
{
  double energy = 0;

  for (int i = 0; i < count; i++)
    energy += upmix_energy (stream->cpu, signals[i], stream->hop);
  *mean += upmix_smoothing (stream->hop_time, MEAN_TIME) * (energy - *mean);
}

/* In dB. */
static double
target_ratio (const State *state, const UpmixSteeringSettings *settings)
{
  double share = state->voice / state->input;
  float speech = upmix_clamp (
      (float) ((share - LEAST_VOICE) / (FULL_VOICE - LEAST_VOICE)), 0, 1);

  if (settings->mode == UPMIX_STEERING_FIXED)
    return settings->ratio;
  return RATIO_WITHOUT_VOICE
      + (RATIO_WITH_SPEECH - RATIO_WITHOUT_VOICE) * speech;
}

/* At a share s, the rears are s g / f times the ambience, where g is their gain
 * and f their gain in the fold-down. This solves for the s that gives the
 * target against the present fronts. It cannot pass 1, so a target may stay out
 * of reach. */
static double
target_share (const Steering *self)
{
  const UpmixSteeringSettings *settings = self->stage.settings;
  const UpmixPlacement *placement = &settings->placement;
  const UpmixChannelMap *speakers = self->stage.in.speakers;
  const State *state = self->state;
  int rear = upmix_channel_map_find (speakers, UPMIX_ROLE_SURROUND);
  /* The heights are full at the share that is set. */
  double set = fmax (placement->surround, 0.01);
  double ambience = state->ambience + state->height / (set * set);
  double share = upmix_from_db (target_ratio (state, settings))
      / (placement->gains.rear * placement->ambience_gain)
      * (float) speakers->speaker[rear].fold_down
      * sqrt (state->front / (ambience + 1e-30));
  bool dry = state->ambience < LEAST_AMBIENCE * state->input;

  return fmin (share, dry ? placement->surround : 1);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Steering *self = (Steering *) stage;
  const UpmixSteeringSettings *settings = stage->settings;
  const UpmixStream *stream = stage->stream;
  const float *const *parts = bus->columns + stream->channels;
  State *state = self->state;
  int fronts;

  if (!self->steers || !upmix_stream_hop_is_whole (stream))
    return;
  /* The centre, if there is one, directly follows left and right. */
  fronts = upmix_channel_map_select (
      stage->in.speakers, UPMIX_ROLE_FRONT | UPMIX_ROLE_CENTER, NULL);
  smooth_energy (
      &state->front, stream, (const float *const *) bus->signal, fronts);
  smooth_energy (&state->input, stream, stream->current, UPMIX_SIDES);
  smooth_energy (
      &state->ambience, stream, parts + UPMIX_PART_AMBIENCE, UPMIX_SIDES);
  smooth_energy (
      &state->height, stream, parts + UPMIX_PART_HEIGHT, UPMIX_SIDES);
  smooth_energy (&state->voice, stream, parts + UPMIX_PART_VOICE, UPMIX_SIDES);
  if (state->input > 1e-12)
    state->offset += upmix_smoothing (stream->hop_time, STEER_TIME)
        * (target_share (self) - settings->placement.surround - state->offset);
}

const UpmixStageClass upmix_steering_stage = {
  .size = sizeof (Steering),
  .is_needed = is_needed,
  .init = init,
  .request = request,
  .run = run,
};
