/* The stage that finds stereo in a surround stream, and fades between the two.
 *
 * It looks at the next hop while the current one goes out. So the upmix has
 * faded before the first sample of real surround is due.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "chains/mixer/detector.h"

#include "chains/mixer/parts.h"

#define SHORTEST_FADE_TIME 0.02
/* The upmix runs unheard for the last seconds of the hold, so that the split,
 * the steering and the loudness have settled when it fades in. */
#define WARM_UP_TIME 3.0

typedef struct {
  double stereo_time; /* for which only left and right have sounded */
  bool stereo;
  float from, to; /* the upmix's share at the ends of this hop */
} State;

typedef struct {
  UpmixStage stage;
  State *state;
  float *out[UPMIX_MAX_CHANNELS];
} Detector;

static bool
is_needed (const void *settings, const UpmixBusFormat *in)
{
  return ((const UpmixDetectorSettings *) settings)->enabled
      && in->input->count > UPMIX_SIDES;
}

static void
init (UpmixStage *stage, UpmixBusFormat *out)
{
  Detector *self = (Detector *) stage;

  self->state = upmix_arena_alloc (
      &stage->stream->arena, UPMIX_UNTIL_RESET, sizeof (State));
  for (int c = 0; c < stage->in.count; c++)
    self->out[c] = upmix_stage_new_scratch (stage, stage->stream->hop);
}

static bool
any_sounds (const UpmixStream *stream, int first, int end, float threshold)
{
  for (int c = first; c < end; c++)
    if (upmix_energy (stream->cpu, stream->next[c], stream->hop)
        > threshold * threshold * (float) stream->hop)
      return true;
  return false;
}

static void
request (UpmixStage *stage, UpmixRequest *request)
{
  const UpmixDetectorSettings *settings = stage->settings;
  const UpmixStream *stream = stage->stream;
  State *state = ((Detector *) stage)->state;
  bool warms_up;

  state->from = state->to;
  /* Silence in all channels says nothing either way. */
  if (any_sounds (stream, UPMIX_SIDES, stream->channels, settings->threshold)) {
    *state = (State){ .from = state->from };
  } else if (any_sounds (stream, 0, UPMIX_SIDES, settings->threshold)) {
    state->stereo_time += stream->hop_time;
    state->stereo |= state->stereo_time >= settings->hold;
  }
  if (state->stereo && upmix_stream_hop_is_whole (stream)) {
    double step = stream->hop_time / fmax (settings->fade, SHORTEST_FADE_TIME);

    state->to = (float) fmin (1, state->to + step);
  }
  warms_up = state->stereo_time > fmax (0, settings->hold - WARM_UP_TIME);
  if (!settings->processes) {
    request->nothing = state->from == 0 && !state->stereo && !warms_up;
    return;
  }
  request->meta = &state->to;
  if (warms_up)
    request->wanted |= upmix_signals (UPMIX_PART_AMBIENCE, UPMIX_SIDES);
}

static void
run (UpmixStage *stage, UpmixBus *bus)
{
  Detector *self = (Detector *) stage;
  const UpmixDetectorSettings *settings = stage->settings;
  const UpmixStream *stream = stage->stream;
  const State *state = self->state;
  size_t delay = stage->in.delay;

  if (settings->processes || state->from + state->to >= 2)
    return;
  /* What the guard cuts from an upmix that no one hears is not reported. */
  if (state->from + state->to == 0)
    bus->meta = NULL;
  for (int c = 0; c < stage->in.count; c++) {
    float *out = self->out[c];
    const UpmixTerm terms[] = {
      { out, 1 - state->from, 1 - state->to },
      { bus->signal[c], state->from, state->to },
    };

    /* The input is delayed as much as the upmix is. */
    memcpy (
        out, stream->previous[c] + stream->hop - delay, delay * sizeof *out);
    memcpy (
        out + delay, stream->current[c], (stream->hop - delay) * sizeof *out);
    if (state->from > 0 || state->to > 0)
      upmix_mix (stream->cpu, out, terms, 2, stream->hop);
    bus->signal[c] = out;
  }
}

bool
upmix_detector_found_stereo (const UpmixStage *stage)
{
  return ((const Detector *) stage)->state->stereo;
}

const UpmixStageClass upmix_detector_stage = {
  .size = sizeof (Detector),
  .is_needed = is_needed,
  .init = init,
  .request = request,
  .run = run,
};
